// Entry points for cod().
#include "core/models/cod/criterion.h"
#include "core/models/cod/distances.h"
#include "core/models/cod/greedy.h"
#include "glue.h"

using namespace covclust;
using namespace covclust::glue;

namespace {

Difference as_difference(bool scaled) {
  return scaled ? Difference::kScaled : Difference::kPlain;
}

}  // namespace

// If the variables come in groups of these `sizes`, pairs from two groups may
// be left infinite, or at 1 if `scaled`.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_cod_distances(const Rcpp::List& moments, bool scaled,
                                       const Rcpp::List& runtime,
                                       SEXP sizes = R_NilValue) {
  Runtime run = as_runtime(runtime);
  const auto r = as_moments(moments);
  Scope scope = Scope::whole(r->variables());
  if (sizes != R_NilValue) {
    Index end = 0;
    for (const int size : Rcpp::IntegerVector(sizes)) {
      std::fill_n(scope.ends.begin() + end, size, end + size);
      end += size;
    }
  }
  Rcpp::NumericVector distances = new_pairs(r->variables());
  cod_distances({*r, as_vector(moments["sd"])}, as_difference(scaled), scope,
                as_pairs(distances), run);
  return distances;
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
  return wrap_partitions(
      greedy_partitions(as_pairs(distances), as_vector(thresholds),
                        both_seeds ? JoinRule::kAnd : JoinRule::kOr, run));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_criterion_h(SEXP distances, SEXP mismatches,
                                     const Rcpp::IntegerVector& partitions,
                                     const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  return wrap_vector(criterion_h(as_pairs(distances), as_pairs(mismatches),
                                 as_labels(partitions), run));
}
