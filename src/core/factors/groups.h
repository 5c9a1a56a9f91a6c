// Partitions into a given number of broad groups.
#ifndef COVCLUST_CORE_FACTORS_GROUPS_H_
#define COVCLUST_CORE_FACTORS_GROUPS_H_

#include "core/factors/tempering.h"

namespace covclust {

// One column or entry for each number of groups.
struct Groupings {
  Eigen::MatrixXi labels;
  // The share of the squared tempered correlations that lies within groups, and
  // the share that chance would put there. Their difference is the modularity
  // of Newman and Girvan (2004).
  Vector within;
  Vector expected;
};

// For each k of `counts`: cuts the average-linkage tree of the `seeds`, by
// their directions in the first k tempered components, and then moves single
// seeds while that raises the modularity. Other variables are
// left unassigned. Needs two or more seeds.
Groupings group_seeds(const Tempered& tempered, const Indices& seeds,
                      const std::vector<int>& counts, Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_FACTORS_GROUPS_H_
