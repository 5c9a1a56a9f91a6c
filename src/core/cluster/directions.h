// Clusters of the directions in which variables point.
#ifndef COVCLUST_CORE_CLUSTER_DIRECTIONS_H_
#define COVCLUST_CORE_CLUSTER_DIRECTIONS_H_

#include "core/cluster/linkage.h"

namespace covclust {

// cut_without_singletons() on a tree of two or more rows, under kAverage or
// kWard. Their distance is 1 - cosine, or 1 - |cosine| if `signed_loadings`. A
// row of zeros is at distance 1 from all others.
Labels cut_directions(const MatrixView& points, int k, Linkage linkage,
                      bool signed_loadings, Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_CLUSTER_DIRECTIONS_H_
