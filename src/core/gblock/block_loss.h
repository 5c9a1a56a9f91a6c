// The held-out block-average loss (7.1) of Bunea et al. (2020).
#ifndef COVCLUST_CORE_GBLOCK_BLOCK_LOSS_H_
#define COVCLUST_CORE_GBLOCK_BLOCK_LOSS_H_

#include "core/data/moments.h"

namespace covclust {

// For each column of `partitions`, the squared off-diagonal error of the block
// averages of `train` as a prediction of `test`, less the squared error of
// predicting zeros. The same two matrices as `train` and `test` give minus the
// sum of squares that the blocks explain.
Vector block_losses(const Covariance& train, const Covariance& test,
                    const Eigen::MatrixXi& partitions, Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_GBLOCK_BLOCK_LOSS_H_
