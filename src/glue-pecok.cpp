// Entry points for pecok().
#include "core/models/pecok/solve.h"
#include "glue.h"

using namespace covclust;
using namespace covclust::glue;

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_squared_distances(SEXP w, const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  Rcpp::NumericVector distances = new_pairs(Rf_nrows(w));
  squared_distances(as_matrix(w), as_pairs(distances), run);
  return distances;
}

// [[Rcpp::export(rng = false)]]
Rcpp::IntegerMatrix core_improve_partitions(SEXP w,
                                            const Rcpp::IntegerVector& starts,
                                            const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  const MatrixView matrix = as_matrix(w);
  return map_partitions(starts, run, [&](const Labels& start) {
    return improve_partition(matrix, start, run).labels;
  });
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_solve_sdp(SEXP w, const Rcpp::IntegerVector& start,
                          const Rcpp::List& options,
                          const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  const Labels labels = as_labels(start);
  const TraceRule rule{cluster_count(labels), as_optional(options["penalty"])};
  const SdpResult result = solve_sdp(as_matrix(w), labels, rule,
                                     {Rcpp::as<double>(options["tolerance"]),
                                      Rcpp::as<int>(options["max_iterations"]),
                                      Rcpp::as<bool>(options["keep_matrix"])},
                                     run);
  return Rcpp::List::create(
      Rcpp::Named("labels") = wrap_labels(result.labels),
      Rcpp::Named("certified") = result.certified,
      Rcpp::Named("objective") = result.objective,
      Rcpp::Named("upper_bound") = result.upper_bound,
      Rcpp::Named("iterations") = result.iterations,
      Rcpp::Named("converged") = result.converged,
      Rcpp::Named("matrix") = wrap_matrix(result.solution));
}
