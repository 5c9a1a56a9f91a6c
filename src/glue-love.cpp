// Entry points for love().
#include <stdexcept>

#include "core/models/love/pure_variables.h"
#include "core/models/love/sparse_factors.h"
#include "glue.h"

using namespace covclust;
using namespace covclust::glue;

// [[Rcpp::export(rng = false)]]
Rcpp::IntegerMatrix core_pure_variables(SEXP s, SEXP deltas,
                                        double least_correlation,
                                        const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  return wrap_partitions(find_pure_variables(as_matrix(s), as_vector(deltas),
                                             least_correlation, run));
}

// Starts from the pure groups if `start` is NULL. Returns NULL if the matrix
// has no likelihood with that many factors.
// [[Rcpp::export(rng = false)]]
SEXP core_sparse_factors(const Rcpp::List& moments, SEXP start,
                         const Rcpp::List& pure, const Rcpp::List& rule,
                         const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  const auto r = as_moments(moments);
  const Membership groups = as_membership(pure);
  SparseFactors fit;
  try {
    fit = fit_sparse_factors({*r, as_vector(moments["sd"])},
                             start == R_NilValue
                                 ? loadings_on_groups(*r, groups, run)
                                 : Matrix(as_matrix(start)),
                             groups,
                             {Rcpp::as<double>(rule["least_statistic"]),
                              Rcpp::as<double>(rule["least_size"])},
                             run);
  } catch (const std::domain_error&) {
    return R_NilValue;
  }
  return Rcpp::List::create(
      Rcpp::Named("loadings") = wrap_matrix(fit.loadings),
      Rcpp::Named("factor_correlation") = wrap_matrix(fit.factor_correlation),
      Rcpp::Named("dense_loadings") = wrap_matrix(fit.dense_loadings),
      Rcpp::Named("variances") = wrap_vector(fit.variances),
      Rcpp::Named("information") = wrap_matrix(fit.information),
      Rcpp::Named("deviance") = fit.deviance);
}
