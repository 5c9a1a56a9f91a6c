// The posterior of each node's community, by Gibbs sampling.
//
// Nodes i and j, of communities k and l, are joined with probability
// r_kl x_il x_jk. Every relative popularity x is one of a few levels, and all
// follow one distribution over these, which is learned from the graph.
#ifndef COVCLUST_CORE_MODELS_PABM_POSTERIOR_H_
#define COVCLUST_CORE_MODELS_PABM_POSTERIOR_H_

#include "core/models/pabm/graph.h"

namespace covclust {

struct ChainState {
  Labels labels;
  Eigen::MatrixXi places;  // n x K: which of the levels each x_il is
};

struct ChainOptions {
  Vector levels;        // positive
  int learning_sweeps;  // fit the r_kl and the distribution of the levels
  int counted_sweeps;   // keep those fixed, and are averaged
};

// n x K probabilities. Node i may join community k only if `allowed`(i, k) is
// positive, which it must be at the start. Weights are ignored.
//
// The draws are a fixed pseudo-random sequence, and each visit takes K + 1 of
// them, so chains from similar starts soon coincide. With G levels, a visit
// takes O((degree + K) G) for each allowed community.
Matrix community_posterior(const Graph& graph, const ChainState& start,
                           const MatrixView& allowed,
                           const ChainOptions& options, Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_MODELS_PABM_POSTERIOR_H_
