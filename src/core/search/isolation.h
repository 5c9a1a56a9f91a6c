// Where a module ends: how far a branch stands from the variables around it.
#ifndef COVCLUST_CORE_SEARCH_ISOLATION_H_
#define COVCLUST_CORE_SEARCH_ISOLATION_H_

#include "core/search/branches.h"

namespace covclust {

struct Branch {
  VariableSet group;
  // In the tree's order, so that a branch within it is a stretch of them.
  Indices members;
  // Each member's total correlation with the others.
  Vector totals;
  // Take the mean correlation of the m members with the sum of the others, and
  // that of the m closest outsiders with the sum of all. On Fisher's scale,
  // this is 1 less the second over the first. It is shrunk by (m - 1) / m,
  // since small branches stand apart by chance more often.
  double isolation;
};

// Those of the `branches` whose parts are linked above `least_link`, and whose
// isolation passes `least_isolation`. They were grown from these `sizes`.
std::vector<Branch> isolated_branches(const Branches& branches,
                                      Eigen::MatrixXf sizes, double least_link,
                                      double least_isolation, Runtime& runtime);

// The correlation of the factor of one branch with that of the rest of an
// `outer` one, which has at least two more members.
double link_with_rest(const Branch& inner, const Branch& outer);

}  // namespace covclust

#endif  // COVCLUST_CORE_SEARCH_ISOLATION_H_
