// Distances between the directions in which variables point.
#ifndef COVCLUST_CORE_MODELS_COVCLUST_DIRECTIONS_H_
#define COVCLUST_CORE_MODELS_COVCLUST_DIRECTIONS_H_

#include "core/cluster/pairwise.h"

namespace covclust {

// 1 - cosine for all pairs of rows, or 1 - |cosine| if `signed_loadings`. A row
// of zeros is at distance 1 from all others.
void cosine_distances(const MatrixView& points, bool signed_loadings,
                      PairTable<double> out, Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_MODELS_COVCLUST_DIRECTIONS_H_
