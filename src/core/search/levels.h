// The search for clusters at three levels, and the choice of the default.
#ifndef COVCLUST_CORE_SEARCH_LEVELS_H_
#define COVCLUST_CORE_SEARCH_LEVELS_H_

#include "core/search/level.h"
#include "core/search/merge_path.h"
#include "core/search/modules.h"

namespace covclust {

struct Levels {
  Arrangement arranged;
  // If there is a level with one cluster: the least, the mean and the largest
  // correlation between the factors that it joins.
  std::vector<double> joined;
  Modules modules;
  // The numbers of groups that were tried with their modularity, and the
  // merges.
  std::vector<std::pair<int, double>> modularity;
  std::vector<PathStep> path;
  // The number of clusters that was asked for, if any.
  int wanted = 0;
};

// `plain` holds the correlations of the samples before their scaling. Given
// some rising `candidates`, there is one level, for that which is nearest the
// automatic choice. Its clusters are kept even if they may be chance.
Levels search_levels(const Job& job, const Moments& plain,
                     const std::vector<int>& candidates);

}  // namespace covclust

#endif  // COVCLUST_CORE_SEARCH_LEVELS_H_
