// Fits with ever fewer clusters, and the evidence against each merge.
#ifndef COVCLUST_CORE_SEARCH_MERGE_PATH_H_
#define COVCLUST_CORE_SEARCH_MERGE_PATH_H_

#include "core/search/job.h"

namespace covclust {

struct MergeStep {
  Membership membership;
  // Minus twice the Gaussian log-likelihood ratio against independence.
  double deviance;
  // The rise in deviance on the way to the next step, over the rise that
  // merging arbitrary parts of true clusters can cause. Below 1, the clusters
  // that were merged cannot be told apart.
  double evidence;
};

struct MergedFit {
  Membership membership;
  // The last is the best.
  std::vector<MergeStep> steps;
};

// Merges the clusters that cannot be told apart, and refines the result by the
// `moves`. It goes on past a merge whose evidence is a little over 1, in case
// the next ones make up for it. That is decided on the `seeds`: among far more
// variables than samples, splits along noise look real.
MergedFit merged_fit(const Job& job, const Membership& start,
                     const Indices& seeds, Moves moves);

}  // namespace covclust

#endif  // COVCLUST_CORE_SEARCH_MERGE_PATH_H_
