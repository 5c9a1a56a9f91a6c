// Entry points for cod_array().
#include "core/models/array/fibres.h"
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
Rcpp::NumericVector core_tree_losses(SEXP train, SEXP test,
                                     const Rcpp::IntegerMatrix& merges,
                                     const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  const Eigen::Map<const Eigen::MatrixXi> nodes(merges.begin(), merges.nrow(),
                                                2);
  return wrap_vector(
      tree_losses(as_matrix(train), as_matrix(test), nodes, run));
}
