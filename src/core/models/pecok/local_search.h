// The K-means objective <W, B> of a partition, where B_ab is 1 / |G_k| within
// cluster k and 0 elsewhere. No variable is unassigned here.
#ifndef COVCLUST_CORE_MODELS_PECOK_LOCAL_SEARCH_H_
#define COVCLUST_CORE_MODELS_PECOK_LOCAL_SEARCH_H_

#include "core/cluster/pairwise.h"

namespace covclust {

// The sums of W that the objective and its changes are made of.
struct PartitionSums {
  PartitionSums(const MatrixView& w, const Labels& partition);

  double objective() const { return within.cwiseQuotient(sizes).sum(); }

  Labels labels;
  Vector sizes;
  Matrix to_cluster;  // p x K: the sum of W_ab over b in k
  Vector within;      // the sum of W_ab over a and b in k
};

// Moves single variables while that raises the objective and empties no
// cluster.
PartitionSums improve_partition(const MatrixView& w, const Labels& start,
                                Runtime& runtime);

// W_aa + W_bb - 2 W_ab, shifted to be non-negative. Ward's method on these
// merges the clusters whose union costs the objective least; the shift changes
// no merge.
void squared_distances(const MatrixView& w, PairTable<double> out,
                       Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_MODELS_PECOK_LOCAL_SEARCH_H_
