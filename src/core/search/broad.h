// The choice of how many broad groups there are.
#ifndef COVCLUST_CORE_SEARCH_BROAD_H_
#define COVCLUST_CORE_SEARCH_BROAD_H_

#include <cmath>

#include "core/search/groups.h"
#include "core/search/job.h"

namespace covclust {

// A level has at least this many times the clusters of the one above it.
constexpr double kLevelStep = 1.25;

// Every number of groups up to this is tried.
constexpr int kFewGroups = 20;

class GroupScan {
 public:
  // Groups the seeds in up to `most` ways. Beyond kFewGroups it takes steps of
  // a tenth, for as long as the best is near the end. Keeps a reference to the
  // job.
  GroupScan(const Job& job, const Indices& seeds, int most);

  const std::vector<Grouping>& tried() const { return tried_; }

  // The best grouping at this resolution, of those with at `most` so many
  // groups.
  const Grouping& best(double resolution, double most = HUGE_VAL) const;

  // That grouping, with all the variables that fit it, and without crumbs.
  Membership fit(double resolution, double most = HUGE_VAL) const;

 private:
  const Job& job_;
  std::vector<Grouping> tried_;
};

}  // namespace covclust

#endif  // COVCLUST_CORE_SEARCH_BROAD_H_
