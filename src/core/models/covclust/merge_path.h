// Fits with ever fewer clusters, and the evidence against each merge.
#ifndef COVCLUST_CORE_MODELS_COVCLUST_MERGE_PATH_H_
#define COVCLUST_CORE_MODELS_COVCLUST_MERGE_PATH_H_

#include "core/models/covclust/refine.h"

namespace covclust {

struct PathStep {
  Membership membership;
  // Minus twice the Gaussian log-likelihood ratio against independence.
  double deviance;
  // The rise in deviance on the way to the next step, over the rise that
  // merging arbitrary parts of true clusters can cause. Below 1, the clusters
  // that were merged cannot be told apart.
  double evidence;
};

struct PathOptions {
  RefineOptions refine;
  // The path ends at the first step with at most this many clusters and
  // evidence above 1.
  int fewest;
  // From this many clusters down, a step merges only one pair.
  int one_by_one_from;
};

// Starts from a fit with too many clusters. Each step merges the closest
// clusters and refines the result.
std::vector<PathStep> merge_path(const Moments& moments,
                                 const Membership& start,
                                 const PathOptions& options, Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_MODELS_COVCLUST_MERGE_PATH_H_
