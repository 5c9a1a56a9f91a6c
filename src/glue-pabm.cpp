// Entry points for pabm().
#include "core/models/pabm/embedding.h"
#include "core/models/pabm/louvain.h"
#include "core/models/pabm/moves.h"
#include "core/models/pabm/planted.h"
#include "core/models/pabm/posterior.h"
#include "core/models/pabm/pursuit.h"
#include "glue.h"

using namespace covclust;
using namespace covclust::glue;

namespace {

Prior as_prior(bool shared) {
  return shared ? Prior::kShared : Prior::kIndependent;
}

// The best of several `starts` of `search(random)`. Each has a fixed sequence
// of its own, so that a graph always gives the same result.
template <typename Search>
auto best_of(int starts, Runtime& runtime, const Search& search) {
  using Fit = std::invoke_result_t<Search, std::minstd_rand&>;
  std::vector<Fit> fits(starts);
  runtime.parallel_for(starts, [&](Index s) {
    std::minstd_rand random(static_cast<unsigned>(s) + 1);
    fits[s] = search(random);
  });
  return *std::max_element(
      fits.begin(), fits.end(),
      [](const Fit& a, const Fit& b) { return a.score < b.score; });
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_graph_embedding(SEXP graph, int count,
                                         bool regularized,
                                         const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  if (regularized) {
    return wrap_matrix(regularized_embedding(as_columns(graph), count, run));
  }
  const Eigenpairs pairs = laplacian_embedding(as_columns(graph), count, run);
  return wrap_solved(pairs.vectors, pairs.converged);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_matching_pursuit(SEXP gram, int terms,
                                 const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  const Representation found = matching_pursuit(as_matrix(gram), terms, run);
  return Rcpp::List::create(
      Rcpp::Named("items") = wrap_partitions(found.items),
      Rcpp::Named("coefficients") = wrap_matrix(found.coefficients));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_rank_one_blocks(SEXP graph,
                                         const Rcpp::IntegerVector& labels,
                                         const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  const Solved<Matrix> popularity =
      rank_one_blocks(as_columns(graph), as_labels(labels), run);
  return wrap_solved(popularity.value, popularity.converged);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_block_counts(SEXP graph, const Rcpp::IntegerVector& labels,
                             bool shared = true) {
  const BlockCounts counts(as_columns(graph), as_labels(labels));
  const Prior prior = as_prior(shared);
  return Rcpp::List::create(
      Rcpp::Named("degrees") = wrap_matrix(counts.degrees),
      Rcpp::Named("weights") = wrap_matrix(counts.weights),
      Rcpp::Named("pseudo_counts") = wrap_matrix(
          pseudo_counts(counts, prior, fit_concentration(counts, prior))));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_shrunken_popularity(
    SEXP graph, const Rcpp::IntegerVector& labels) {
  const BlockCounts counts(as_columns(graph), as_labels(labels));
  Rcpp::NumericMatrix popularity =
      new_matrix(counts.degrees.rows(), counts.degrees.cols());
  shrunken_popularity(counts, as_matrix(popularity));
  return popularity;
}

// One search for each column of `starts`, under the prior that `shared` gives
// it.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_move_nodes(SEXP graph, const Rcpp::IntegerVector& starts,
                           const std::vector<bool>& shared, int sweeps,
                           const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  const Graph edges = as_columns(graph);
  Eigen::MatrixXi labels = as_labels(starts);
  Vector scores(labels.cols());
  run.parallel_for(labels.cols(), [&](Index j) {
    const Prior prior = as_prior(shared[j]);
    const BlockCounts counts =
        move_nodes(edges, labels.col(j), prior, sweeps, run);
    labels.col(j) = counts.labels;
    scores[j] = partition_score(counts, prior);
  });
  return Rcpp::List::create(Rcpp::Named("labels") = wrap_partitions(labels),
                            Rcpp::Named("scores") = wrap_vector(scores));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_move_gains(SEXP graph,
                                    const Rcpp::IntegerVector& labels,
                                    const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  return wrap_matrix(move_gains(as_columns(graph), as_labels(labels),
                                Prior::kIndependent, run));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_community_posterior(SEXP graph,
                                             const Rcpp::List& chain,
                                             SEXP allowed,
                                             const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  const ChainState start{as_labels(chain["labels"]),
                         as_labels(chain["places"])};
  const ChainOptions options{as_vector(chain["levels"]),
                             Rcpp::as<int>(chain["learning_sweeps"]),
                             Rcpp::as<int>(chain["counted_sweeps"])};
  return wrap_matrix(community_posterior(as_columns(graph), start,
                                         as_matrix(allowed), options, run));
}

// [[Rcpp::export(rng = false)]]
bool core_is_simple_graph(SEXP x, const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  return is_simple_graph(as_columns(x), run);
}

// A column for each of the `resolutions`.
// [[Rcpp::export(rng = false)]]
Rcpp::IntegerMatrix core_fit_modular(SEXP graph,
                                     const std::vector<double>& resolutions,
                                     int starts, const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  const Quotient nodes = as_quotient(as_columns(graph));
  Eigen::MatrixXi labels(nodes.size(), static_cast<Index>(resolutions.size()));
  run.parallel_for(labels.cols(), [&](Index r) {
    labels.col(r) = best_of(starts, run, [&](std::minstd_rand& random) {
                      return fit_modular(nodes, resolutions[r], random, run);
                    }).labels;
  });
  return wrap_partitions(labels);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_fit_planted(SEXP graph, const std::vector<int>& sides,
                            int least, int most, int starts,
                            const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  const Quotient nodes = as_quotient(as_columns(graph), sides);
  const PlantedFit best = best_of(starts, run, [&](std::minstd_rand& random) {
    return fit_planted(nodes, {least, most}, random, run);
  });
  return Rcpp::List::create(Rcpp::Named("labels") = wrap_labels(best.labels),
                            Rcpp::Named("score") = best.score,
                            Rcpp::Named("path") = wrap_vector(best.path));
}

// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector core_components(SEXP graph, const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  return wrap_labels(components(as_columns(graph), run));
}
