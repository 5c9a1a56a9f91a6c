#include "glue.h"

#include <string>

#include "core/base/storage.h"
#include "core/linalg/simd/kernels.h"

namespace covclust::glue {
namespace {

SEXP slot(SEXP x, const char* name) { return R_do_slot(x, Rf_install(name)); }

const simd::Kernels& find_kernels(const std::string& name) {
  for (const simd::Kernels* kernels : simd::available_kernels()) {
    if (name == kernels->name) return *kernels;
  }
  Rcpp::stop("this processor cannot run the requested kernels");
}

}  // namespace

Runtime as_runtime(const Rcpp::List& runtime) {
  const Rcpp::Function poll = runtime["poll"];
  return {Rcpp::as<int>(runtime["threads"]),
          find_kernels(Rcpp::as<std::string>(runtime["kernels"])),
          [poll](double fraction) {
            // An interrupt or a time limit unwinds the core as a C++ exception
            // and then goes on as the R condition that it was.
            Rcpp::unwindProtect([] {
              R_CheckUserInterrupt();
              return R_NilValue;
            });
            poll(fraction);
          }};
}

std::unique_ptr<Moments> as_moments(const Rcpp::List& moments) {
  if (!moments.containsElementNamed("correlation")) return as_samples(moments);
  return given_moments(as_constant_matrix(moments["correlation"]),
                       Rcpp::as<double>(moments["degrees"]));
}

std::unique_ptr<Moments> as_samples(const Rcpp::List& samples) {
  const auto degrees = Rcpp::as<double>(samples["degrees"]);
  const Columns values = as_columns(samples["values"]);
  if (!values.sparse()) return dense_moments(values, degrees);
  return sparse_moments(values, as_constant_matrix(samples["basis"]),
                        as_constant_matrix(samples["offset"]), degrees);
}

Columns as_columns(SEXP x) {
  if (Rf_isS4(x) == FALSE) {
    return {REAL_RO(x), nullptr, nullptr, Rf_nrows(x), Rf_ncols(x)};
  }
  const int* shape = INTEGER(slot(x, "Dim"));
  return {REAL(slot(x, "x")), INTEGER(slot(x, "p")), INTEGER(slot(x, "i")),
          shape[0], shape[1]};
}

std::optional<double> as_optional(SEXP x) {
  if (x == R_NilValue) return std::nullopt;
  return Rf_asReal(x);
}

Eigen::Map<Vector> as_vector(SEXP x) { return {REAL(x), Rf_xlength(x)}; }

// Asking to write would make R copy a matrix that shares its numbers.
MatrixMap as_constant_matrix(SEXP x) {
  return {REAL_RO(x), Rf_nrows(x), Rf_ncols(x)};
}

Eigen::Map<Matrix> as_matrix(SEXP x) {
  return {REAL(x), Rf_nrows(x), Rf_ncols(x)};
}

PairTable<double> as_pairs(SEXP dist) {
  return {REAL(dist), Rf_asInteger(Rf_getAttrib(dist, Rf_install("Size")))};
}

Rcpp::NumericMatrix new_matrix(Index rows, Index columns) {
  Rcpp::NumericMatrix x(
      Rcpp::no_init(static_cast<int>(rows), static_cast<int>(columns)));
  prefer_huge_pages(x.begin(), x.size());
  return x;
}

Rcpp::NumericVector new_pairs(Index items) {
  Rcpp::NumericVector dist(Rcpp::no_init(items * (items - 1) / 2));
  prefer_huge_pages(dist.begin(), dist.size());
  dist.attr("Size") = static_cast<int>(items);
  dist.attr("class") = "dist";
  return dist;
}

Eigen::MatrixXi as_labels(const Rcpp::IntegerVector& labels) {
  const Eigen::Map<const Eigen::MatrixXi> from_one(
      labels.begin(), Rf_nrows(labels), Rf_ncols(labels));
  return from_one.array() - 1;
}

Rcpp::IntegerVector wrap_labels(const Labels& labels) {
  const Labels from_one = labels.array() + 1;
  return {from_one.data(), from_one.data() + from_one.size()};
}

Rcpp::IntegerMatrix wrap_partitions(const Eigen::MatrixXi& labels) {
  const Eigen::MatrixXi from_one = labels.array() + 1;
  return {static_cast<int>(labels.rows()), static_cast<int>(labels.cols()),
          from_one.data()};
}

Rcpp::IntegerMatrix map_partitions(
    const Rcpp::IntegerVector& starts, Runtime& runtime,
    const std::function<Labels(const Labels&)>& improve) {
  Eigen::MatrixXi labels = as_labels(starts);
  runtime.parallel_for(
      labels.cols(), [&](Index j) { labels.col(j) = improve(labels.col(j)); });
  return wrap_partitions(labels);
}

Membership as_membership(const Rcpp::List& membership) {
  return {as_labels(membership["labels"]), as_vector(membership["weights"])};
}

Rcpp::List wrap_membership(const Membership& membership) {
  return Rcpp::List::create(
      Rcpp::Named("labels") = wrap_labels(membership.labels),
      Rcpp::Named("weights") = wrap_vector(membership.weights));
}

Indices as_indices(const Rcpp::IntegerVector& from_one) {
  const Labels places = as_labels(from_one);
  return {places.data(), places.data() + places.size()};
}

Rcpp::NumericVector wrap_vector(const VectorView& x) {
  return {x.data(), x.data() + x.size()};
}

Rcpp::NumericMatrix wrap_matrix(const MatrixView& x) {
  Rcpp::NumericMatrix out = new_matrix(x.rows(), x.cols());
  as_matrix(out) = x;
  return out;
}

Rcpp::NumericMatrix wrap_solved(const MatrixView& x, bool converged) {
  Rcpp::NumericMatrix out = wrap_matrix(x);
  out.attr("converged") = converged;
  return out;
}

}  // namespace covclust::glue
