// Fits the G-block model to a covariance matrix, by its rows' profiles.
#ifndef COVCLUST_CORE_GBLOCK_PROFILE_FIT_H_
#define COVCLUST_CORE_GBLOCK_PROFILE_FIT_H_

#include "core/cluster/pairwise.h"

namespace covclust {

// The sum over c other than a and b of (S_ac - S_bc)^2.
void profile_distances(const MatrixView& s, PairTable<double> out,
                       Runtime& runtime);

// Moves every row to the cluster whose off-diagonal block means are nearest its
// own covariances, a few times over. The number of clusters stays the same.
Labels move_to_nearest_profile(const MatrixView& s, Labels labels,
                               Runtime& runtime);

// BIC of the model A Omega A' + diag(v) for a covariance matrix with `degrees`
// degrees of freedom, plus p log K for the choice of the partition. Any K above
// 1 pays p log 2 more, since the best split of pure noise gains more than that.
double block_model_bic(const MatrixView& c, const Labels& labels,
                       double degrees, Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_GBLOCK_PROFILE_FIT_H_
