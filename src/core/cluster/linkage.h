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

// The same from a symmetric matrix, for kAverage or kWard. It takes a quarter
// of the time, since it never reads across columns.
Tree build_tree(Matrix distances, Linkage linkage, Runtime& runtime);

// The clusters of the highest merges for which `accept` holds, given the
// merge's row. Leaves under no such merge are unassigned.
Labels highest_clusters(const Tree& tree,
                        const std::function<bool(Index)>& accept);

// The coarsest cut with `k` clusters of two or more, or else with the most.
// Lone leaves are unassigned.
Labels cut_without_singletons(const Tree& tree, int k);

}  // namespace covclust

#endif  // COVCLUST_CORE_CLUSTER_LINKAGE_H_
