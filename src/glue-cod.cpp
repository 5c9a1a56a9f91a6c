// Entry points for cod().
#include "core/models/cod/criterion.h"
#include "core/models/cod/distances.h"
#include "core/models/cod/screen.h"
#include "glue.h"

using namespace covclust;
using namespace covclust::glue;

namespace {

Difference as_difference(bool scaled) {
  return scaled ? Difference::kScaled : Difference::kPlain;
}

JoinRule as_rule(bool both_seeds) {
  return both_seeds ? JoinRule::kAnd : JoinRule::kOr;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_cod_distances(const Rcpp::List& moments, bool scaled,
                                       const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  const auto r = as_moments(moments);
  Rcpp::NumericVector distances = new_pairs(r->variables());
  cod_distances({*r, as_vector(moments["sd"])}, as_difference(scaled),
                Scope::whole(r->variables()), as_pairs(distances), run);
  return distances;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_cod_mismatches(const Rcpp::List& train,
                                        const Rcpp::List& test, bool scaled,
                                        const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  const auto r = as_moments(train);
  Rcpp::NumericVector mismatches = new_pairs(r->variables());
  cod_mismatches({*r, as_vector(train["sd"])},
                 {*as_moments(test), as_vector(test["sd"])},
                 as_difference(scaled), as_pairs(mismatches), run);
  return mismatches;
}

// [[Rcpp::export(rng = false)]]
Rcpp::IntegerMatrix core_greedy_partitions(SEXP distances, SEXP thresholds,
                                           bool both_seeds,
                                           const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  return wrap_partitions(greedy_partitions(
      as_pairs(distances), as_vector(thresholds), as_rule(both_seeds), run));
}

// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector core_cod_neighbourhoods(const Rcpp::List& moments,
                                            bool scaled, int probes,
                                            double threshold,
                                            const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  return wrap_labels(
      cod_neighbourhoods({*as_moments(moments), as_vector(moments["sd"])},
                         as_difference(scaled), probes, threshold, run));
}

// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector core_greedy_within(const Rcpp::List& moments, bool scaled,
                                       const std::vector<int>& sizes,
                                       double threshold, bool both_seeds,
                                       const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  return wrap_labels(greedy_within(
      {*as_moments(moments), as_vector(moments["sd"])}, as_difference(scaled),
      sizes, threshold, as_rule(both_seeds), run));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_criterion_h(SEXP distances, SEXP mismatches,
                                     const Rcpp::IntegerVector& partitions,
                                     const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  return wrap_vector(criterion_h(as_pairs(distances), as_pairs(mismatches),
                                 as_labels(partitions), run));
}
