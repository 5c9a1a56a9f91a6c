// Entry points for cod_array().
#include "core/models/array/fibres.h"
#include "core/models/array/profile_fit.h"
#include "core/models/array/tree_loss.h"
#include "glue.h"

using namespace covclust;
using namespace covclust::glue;

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_fibre_covariance(
    SEXP cells, const Rcpp::IntegerVector& observations, const Rcpp::List& map,
    bool equalize, const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  const FibreMap fibres{as_labels(map["level"]), as_labels(map["fibre"]),
                        as_vector(map["weight"])};
  const int levels = cluster_count(fibres.level);
  Rcpp::NumericMatrix out = new_matrix(levels, levels);
  fibre_covariance(as_matrix(cells), as_labels(observations), fibres, equalize,
                   as_matrix(out), run);
  return out;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_observation_sizes(SEXP cells,
                                           const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  return wrap_vector(observation_sizes(as_matrix(cells), run));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_profile_distances(SEXP s, const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  Rcpp::NumericVector distances = new_pairs(Rf_nrows(s));
  profile_distances(as_matrix(s), as_pairs(distances), run);
  return distances;
}

// [[Rcpp::export(rng = false)]]
Rcpp::IntegerMatrix core_move_to_profiles(SEXP s,
                                          const Rcpp::IntegerVector& starts,
                                          const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  const MatrixView matrix = as_matrix(s);
  return map_partitions(starts, run, [&](const Labels& start) {
    return move_to_nearest_profile(matrix, start, run);
  });
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_block_model_bic(SEXP c,
                                         const Rcpp::IntegerVector& partitions,
                                         double degrees,
                                         const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  const MatrixView matrix = as_matrix(c);
  const Eigen::MatrixXi labels = as_labels(partitions);
  Vector scores(labels.cols());
  run.parallel_for(labels.cols(), [&](Index j) {
    scores[j] = block_model_bic(matrix, labels.col(j), degrees, run);
  });
  return wrap_vector(scores);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_tree_losses(SEXP train, SEXP test,
                                     const Rcpp::IntegerMatrix& merges,
                                     const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  const Eigen::Map<const Eigen::MatrixXi> nodes(merges.begin(), merges.nrow(),
                                                2);
  return wrap_vector(
      tree_losses(as_matrix(train), as_matrix(test), nodes, run));
}
