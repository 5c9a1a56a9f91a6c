// Entry points for covclust().
#include "core/cluster/directions.h"
#include "core/models/covclust/merge_path.h"
#include "glue.h"

using namespace covclust;
using namespace covclust::glue;

// [[Rcpp::export(rng = false)]]
Rcpp::List core_merge_path(const Rcpp::List& moments, const Rcpp::List& start,
                           const Rcpp::List& options,
                           const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  Rcpp::List steps;
  for (const PathStep& step :
       merge_path(*as_moments(moments), as_membership(start),
                  as_refine_options(options), run)) {
    steps.push_back(Rcpp::List::create(
        Rcpp::Named("membership") = wrap_membership(step.membership),
        Rcpp::Named("deviance") = step.deviance,
        Rcpp::Named("evidence") = step.evidence));
  }
  return steps;
}

// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector core_ward_directions(SEXP points, int k,
                                         bool signed_loadings,
                                         const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  return wrap_labels(cut_directions(as_matrix(points), k, Linkage::kWard,
                                    signed_loadings, run));
}
