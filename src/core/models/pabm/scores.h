// Marginal likelihoods of a partition under the PABM with Poisson edges. Write
// (a)_x for Gamma(a + x) / Gamma(a), H for the sum of m_kl log(m_kl) / 2, and C
// for the log prior of the labels, the sum of log n_k! plus log Gamma(K) /
// Gamma(n + K).
#ifndef COVCLUST_CORE_MODELS_PABM_SCORES_H_
#define COVCLUST_CORE_MODELS_PABM_SCORES_H_

#include "core/models/pabm/graph.h"

namespace covclust {

// What is assumed of the popularities.
enum class Prior {
  // All are independent. Moves raise
  //   sum log (alpha)_d_il - sum log (n_k alpha)_m_kl
  //     + sum over k < l of log m_kl! + sum log m_kk!! + C.
  kIndependent,
  // A node divides its edges about as its community does, in shares pi_kl that
  // are proportional to m_kl + 1/2. This shrinks towards the degree-corrected
  // model. Moves raise
  //   sum log (kappa pi_z(i),l)_d_il - sum log (kappa)_d_i - H + C.
  kShared,
};

struct BlockCounts {
  BlockCounts(const Graph& graph, const Labels& partition);

  Labels labels;
  NodeTable degrees;  // d_il
  Matrix weights;     // m_kl
  Vector sizes;       // n_k
};

// The alpha or kappa that fits best.
double fit_concentration(const BlockCounts& counts, Prior prior);

// K x K: alpha everywhere, or kappa pi.
Matrix pseudo_counts(const BlockCounts& counts, Prior prior,
                     double concentration);

// Writes the n x K popularities: each node's degree, divided among the
// communities as its own edges and its community's together suggest.
void shrunken_popularity(const BlockCounts& counts, Eigen::Ref<Matrix> out);

// The log-likelihood of graph and labels, comparable between priors and between
// numbers of communities. Each d_il, or each degree, is negative binomial with
// its community's mean and one fitted shape.
double partition_score(const BlockCounts& counts, Prior prior);

}  // namespace covclust

#endif  // COVCLUST_CORE_MODELS_PABM_SCORES_H_
