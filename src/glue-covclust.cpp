// Entry points for covclust().
#include <map>
#include <string>

#include "core/models/covclust/directions.h"
#include "core/models/covclust/merge_path.h"
#include "glue.h"

using namespace covclust;
using namespace covclust::glue;

namespace {

RefineOptions as_refine_options(const Rcpp::List& options) {
  const std::map<std::string, Moves> moves{{"none", Moves::kNone},
                                           {"misfits", Moves::kMisfits},
                                           {"all", Moves::kAll}};
  return {Rcpp::as<bool>(options["signed"]), Rcpp::as<double>(options["fdr"]),
          Rcpp::as<int>(options["sweeps"]),
          moves.at(Rcpp::as<std::string>(options["moves"]))};
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List core_refine_clusters(const Rcpp::List& moments,
                                const Rcpp::List& start,
                                const Rcpp::List& options,
                                const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  return wrap_membership(refine_clusters(*as_moments(moments),
                                         as_membership(start),
                                         as_refine_options(options), run));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_merge_path(const Rcpp::List& moments, const Rcpp::List& start,
                           const Rcpp::List& options,
                           const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  const PathOptions path_options{as_refine_options(options),
                                 Rcpp::as<int>(options["fewest"]),
                                 Rcpp::as<int>(options["one_by_one_from"])};
  Rcpp::List steps;
  for (const PathStep& step : merge_path(
           *as_moments(moments), as_membership(start), path_options, run)) {
    steps.push_back(Rcpp::List::create(
        Rcpp::Named("membership") = wrap_membership(step.membership),
        Rcpp::Named("deviance") = step.deviance,
        Rcpp::Named("evidence") = step.evidence));
  }
  return steps;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_cosine_distances(SEXP points, bool signed_loadings,
                                          const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  Rcpp::NumericVector distances = new_pairs(Rf_nrows(points));
  cosine_distances(as_matrix(points), signed_loadings, as_pairs(distances),
                   run);
  return distances;
}
