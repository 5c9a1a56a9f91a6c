// Partitions into a given number of broad groups.
#ifndef COVCLUST_CORE_SEARCH_GROUPS_H_
#define COVCLUST_CORE_SEARCH_GROUPS_H_

#include "core/search/tempering.h"

namespace covclust {

struct Grouping {
  // Over all variables, of which only the seeds are assigned.
  Labels labels;
  int k;
  // The share of the squared tempered correlations that lies within groups, and
  // the share that chance would put there.
  double within;
  double expected;

  // That of Newman and Girvan (2004), if the resolution is 1.
  double modularity(double resolution) const {
    return within - resolution * expected;
  }
};

class Grouper {
 public:
  // Needs two or more seeds. Keeps references to its arguments.
  Grouper(const Tempered& tempered, const Indices& seeds, Runtime& runtime);

  // For each k of `counts`: cuts the average-linkage tree of the seeds, by
  // their directions in the first k tempered components, and then moves single
  // seeds while that raises the modularity.
  std::vector<Grouping> group(const std::vector<int>& counts) const;

 private:
  const Tempered& tempered_;
  const Indices& seeds_;
  Runtime& runtime_;
  Matrix points_;
  Matrix weights_;
  Vector degrees_;
};

}  // namespace covclust

#endif  // COVCLUST_CORE_SEARCH_GROUPS_H_
