// Agglomerative trees by the nearest-neighbour chain, in O(p^2). R's
// hclust() and fastcluster cannot be interrupted, and take seconds from about
// 8,000 items.
#ifndef COVCLUST_CORE_CLUSTER_LINKAGE_H_
#define COVCLUST_CORE_CLUSTER_LINKAGE_H_

#include "core/cluster/pairwise.h"

namespace covclust {

// kWard takes the distances as squared ones, like R's "ward.D".
enum class Linkage { kSingle, kComplete, kAverage, kWard };

// As in R's hclust: a row of `merges` has -a for leaf a and m for the result of
// merge m, and `order` lists the leaves. All count from 1.
struct Tree {
  Eigen::MatrixXi merges;
  Vector heights;
  std::vector<int> order;
};

// Needs two or more items, and works on a copy of their finite distances.
Tree build_tree(PairTable<const double> distances, Linkage linkage,
                Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_CLUSTER_LINKAGE_H_
