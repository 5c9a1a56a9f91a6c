// The held-out loss of Algorithm 4 of Lee, Deng and Ning, for every cut of a
// tree.
#ifndef COVCLUST_CORE_MODELS_ARRAY_TREE_LOSS_H_
#define COVCLUST_CORE_MODELS_ARRAY_TREE_LOSS_H_

#include "core/base/runtime.h"
#include "core/base/types.h"

namespace covclust {

// The losses of block_losses() after 0, 1, ..., p - 1 merges, in O(p^2) for
// all. `merges` is as in R's hclust: -a for leaf a, and m for the result of
// merge m, both counted from 1.
Vector tree_losses(const MatrixView& s_train, const MatrixView& s_test,
                   const Eigen::MatrixXi& merges, Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_MODELS_ARRAY_TREE_LOSS_H_
