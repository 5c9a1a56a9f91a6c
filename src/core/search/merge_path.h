// Fits with ever fewer clusters, and the evidence against each merge.
#ifndef COVCLUST_CORE_SEARCH_MERGE_PATH_H_
#define COVCLUST_CORE_SEARCH_MERGE_PATH_H_

#include "core/search/options.h"
#include "core/search/refine.h"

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

// Merges the closest clusters and refines the result. It goes on past a merge
// whose evidence is a little over 1, in case the next ones make up for it. The
// last step is the best fit. `least` is as in refine_clusters().
std::vector<PathStep> merge_path(const Moments& moments,
                                 const Membership& start, const Vector& least,
                                 const SearchOptions& options,
                                 Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_SEARCH_MERGE_PATH_H_
