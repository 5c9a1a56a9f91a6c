// Entry points for love().
#include <stdexcept>

#include "core/models/love/cross_loadings.h"
#include "core/models/love/model_tests.h"
#include "core/models/love/nested_loadings.h"
#include "core/models/love/pure_variables.h"
#include "core/models/love/sparse_factors.h"
#include "glue-search.h"

using namespace covclust;
using namespace covclust::glue;

namespace {

SelectionRule as_selection_rule(const Rcpp::List& rule) {
  return {Rcpp::as<double>(rule["least_statistic"]),
          Rcpp::as<double>(rule["least_size"])};
}

}  // namespace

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
  const Membership pure_variables = as_membership(pure);
  SparseFactors factors;
  try {
    factors = fit_sparse_factors({*r, as_vector(moments["sd"])},
                                 start == R_NilValue
                                     ? loadings_on_pure(*r, pure_variables, run)
                                     : Matrix(as_matrix(start)),
                                 pure_variables, as_selection_rule(rule), run);
  } catch (const std::domain_error&) {
    return R_NilValue;
  }
  return Rcpp::List::create(
      Rcpp::Named("loadings") = wrap_matrix(factors.loadings),
      Rcpp::Named("factor_correlation") =
          wrap_matrix(factors.factor_correlation),
      Rcpp::Named("dense_loadings") = wrap_matrix(factors.dense_loadings),
      Rcpp::Named("variances") = wrap_vector(factors.variances),
      Rcpp::Named("information") = wrap_matrix(factors.information),
      Rcpp::Named("deviance") = factors.deviance,
      Rcpp::Named("converged") = factors.converged);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_cross_loadings(const Rcpp::List& moments,
                                        const Rcpp::List& membership,
                                        SEXP links, const Rcpp::List& rule,
                                        const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  return wrap_matrix(
      cross_loadings(*as_moments(moments), as_membership(membership),
                     as_constant_matrix(links), as_selection_rule(rule), run));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_nested_loadings(const Rcpp::List& moments,
                                         const Rcpp::List& modules,
                                         const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  std::vector<Indices> sets;
  for (const Rcpp::IntegerVector members : modules) {
    sets.push_back(as_indices(members));
  }
  return wrap_matrix(nested_loadings(*as_moments(moments), sets, run));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_rough_factors(const Rcpp::List& moments, SEXP start,
                              const Rcpp::List& tested,
                              const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  std::vector<Indices> sets;
  for (const Rcpp::IntegerVector which : tested)
    sets.push_back(as_indices(which));
  const RoughFactors factors = rough_factors(
      *as_moments(moments), as_constant_matrix(start), sets, {}, run);
  return Rcpp::List::create(
      Rcpp::Named("loadings") = wrap_matrix(factors.loadings),
      Rcpp::Named("holds") = factors.holds);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_against_chance(SEXP chance, SEXP loadings,
                               const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  const Measured& data = as_measured(chance);
  const Verdict verdict =
      against_chance(*data.moments, as_constant_matrix(loadings), data.chance,
                     data.options, run);
  return Rcpp::List::create(Rcpp::Named("fdr") = wrap_vector(verdict.rates),
                            Rcpp::Named("real") = verdict.real,
                            Rcpp::Named("stray") = verdict.stray);
}
