// Fits with ever fewer clusters, and the evidence against each merge.
#ifndef COVCLUST_CORE_MODELS_COVCLUST_MERGE_PATH_H_
#define COVCLUST_CORE_MODELS_COVCLUST_MERGE_PATH_H_

#include "core/factors/refine.h"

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

// Merges the closest clusters and refines the result, for as long as the
// evidence is below 1. The last step is the fit that is left.
std::vector<PathStep> merge_path(const Moments& moments,
                                 const Membership& start,
                                 const RefineOptions& options,
                                 Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_MODELS_COVCLUST_MERGE_PATH_H_
