// The path of resolutions: groups of variables, from few and broad to many and
// narrow.
#ifndef COVCLUST_CORE_SEARCH_PATH_H_
#define COVCLUST_CORE_SEARCH_PATH_H_

#include "core/search/level.h"

namespace covclust {

// A graph of the seeds, weighted by the sizes of their tempered correlations.
class Path {
 public:
  // Keeps a reference to the job.
  explicit Path(const Job& job);

  // The groups of the highest modularity, with all the variables that fit them,
  // once those that the `point` does not keep apart are merged.
  Level level(const PathPoint& point) const;

  // The plain modularity of some clusters in this graph.
  double modularity_of(const Labels& labels) const;

 private:
  Membership fit(const Labels& labels) const;

  const Job& job_;
  Indices seeds_;
  Matrix weights_;
};

}  // namespace covclust

#endif  // COVCLUST_CORE_SEARCH_PATH_H_
