// Distances between the directions in which variables point.
#ifndef COVCLUST_CORE_CLUSTER_DIRECTIONS_H_
#define COVCLUST_CORE_CLUSTER_DIRECTIONS_H_

#include "core/cluster/linkage.h"

namespace covclust {

// 1 - cosine for all pairs of rows, or 1 - |cosine| if `signed_loadings`. A row
// of zeros is at distance 1 from all others.
void cosine_distances(const MatrixView& points, bool signed_loadings,
                      PairTable<double> out, Runtime& runtime);

// cut_without_singletons() on the tree of those distances, for two or more
// rows.
Labels cut_directions(const MatrixView& points, int k, Linkage linkage,
                      bool signed_loadings, Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_CLUSTER_DIRECTIONS_H_
