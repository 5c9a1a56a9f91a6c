// Where a module ends: how far a branch stands from the variables around it.
#ifndef COVCLUST_CORE_SEARCH_ISOLATION_H_
#define COVCLUST_CORE_SEARCH_ISOLATION_H_

#include <functional>

#include "core/search/branches.h"

namespace covclust {

// The isolation of each merge that is `wanted`, and 0 for the others. `sizes`
// are the correlations that the branches were grown from.
//
// Take the mean correlation of a branch's m members with the sum of the others,
// and that of its m closest outsiders with the sum of all. On Fisher's scale,
// isolation is 1 less the second over the first. It is shrunk by (m - 1) / m,
// since small branches stand apart by chance more often.
Vector isolation(const Branches& branches, Eigen::MatrixXf sizes,
                 const std::function<bool(Index)>& wanted, Runtime& runtime);

// The leaves under a merge.
Indices branch_leaves(const Tree& tree, Index merge);

}  // namespace covclust

#endif  // COVCLUST_CORE_SEARCH_ISOLATION_H_
