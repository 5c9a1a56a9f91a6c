// Conversions between R's objects and the core's. Nothing is copied unless it
// is small, so the R objects must outlive what is made from them.
#ifndef COVCLUST_GLUE_H_
#define COVCLUST_GLUE_H_

#include <Rcpp/Lightest>
#include <memory>
#include <optional>

#include "core/base/runtime.h"
#include "core/cluster/pairwise.h"
#include "core/data/moments.h"

namespace covclust::glue {

// From the list that new_runtime() makes in R.
Runtime as_runtime(const Rcpp::List& runtime);

// From the list that standardize() makes in R: its `correlation` if it has
// one, and otherwise its samples.
std::unique_ptr<Moments> as_moments(const Rcpp::List& moments);

// Always its samples, so that data() is not null.
std::unique_ptr<Moments> as_samples(const Rcpp::List& samples);

// From a double matrix or a dgCMatrix.
Columns as_columns(SEXP x);

// From a number or NULL.
std::optional<double> as_optional(SEXP x);

// From double vectors and matrices.
Eigen::Map<Vector> as_vector(SEXP x);
MatrixMap as_constant_matrix(SEXP x);
Eigen::Map<Matrix> as_matrix(SEXP x);
PairTable<double> as_pairs(SEXP dist);

// A matrix and a `dist` object whose values are not yet set.
Rcpp::NumericMatrix new_matrix(Index rows, Index columns);
Rcpp::NumericVector new_pairs(Index items);

// R counts clusters from 1, with 0 for unassigned. A vector is one column.
Eigen::MatrixXi as_labels(const Rcpp::IntegerVector& labels);
Rcpp::IntegerVector wrap_labels(const Labels& labels);
Rcpp::IntegerMatrix wrap_partitions(const Eigen::MatrixXi& labels);

// Applies `improve` to each column of `starts`, in parallel.
Rcpp::IntegerMatrix map_partitions(
    const Rcpp::IntegerVector& starts, Runtime& runtime,
    const std::function<Labels(const Labels&)>& improve);

// From and to list(labels, weights).
Membership as_membership(const Rcpp::List& membership);
Rcpp::List wrap_membership(const Membership& membership);

// From places counted from 1.
Indices as_indices(const Rcpp::IntegerVector& from_one);

Rcpp::NumericVector wrap_vector(const VectorView& x);
Rcpp::NumericMatrix wrap_matrix(const MatrixView& x);

// With the attribute "converged", for solved() in R.
Rcpp::NumericMatrix wrap_solved(const MatrixView& x, bool converged);

}  // namespace covclust::glue

#endif  // COVCLUST_GLUE_H_
