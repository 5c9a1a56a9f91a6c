// Partitions of variables, with and without weights.
#ifndef COVCLUST_CORE_BASE_PARTITION_H_
#define COVCLUST_CORE_BASE_PARTITION_H_

#include "core/base/types.h"

namespace covclust {

inline int cluster_count(const Labels& labels) {
  return labels.size() == 0 ? 0 : labels.maxCoeff() + 1;
}

Indices indices_of(Range range);

// The places of the values from the least up. Equal ones keep their order.
Indices rising_order(const VectorView& values);

// At most `count` of the `items`, evenly spaced.
Indices spread_over(const Indices& items, Index count);

// The sum of `values` in each cluster.
Vector cluster_sums(const Labels& labels, const VectorView& values);

// The number of members of each cluster.
Vector cluster_sizes(const Labels& labels);

// The members of each cluster, in rising order.
std::vector<std::vector<Index>> cluster_members(const Labels& labels);

// Unassigns the members of clusters smaller than `min_size`, and numbers the
// others without gaps, in their old order.
void drop_small_clusters(Labels& labels, int min_size);

// The labels of all variables, from those of `some`.
Labels spread_labels(const Labels& labels, const Indices& some,
                     Index variables);

// A p x K matrix W with at most one entry a row: W(a, labels[a]) = weights[a].
struct Membership {
  Labels labels;
  Vector weights;

  int clusters() const { return cluster_count(labels); }
};

// Each row's entry of the largest size in X diag(scales). The first wins ties,
// and a row of zeros is unassigned.
Membership strongest_entries(const MatrixView& x, const VectorView& scales);

// W' X W, for a symmetric X.
Matrix cluster_gram(const MatrixView& x, const Membership& w);

// Items that start alone, and whose sets are joined one pair at a time.
class DisjointSets {
 public:
  explicit DisjointSets(Index items)
      : parents_(indices_of({0, items})), sizes_(items, 1) {}

  // Joins the sets of two items, unless that gives more than `most` members.
  void join(Index a, Index b, Index most = PTRDIFF_MAX) {
    a = root(a);
    b = root(b);
    if (a == b || sizes_[a] + sizes_[b] > most) return;
    parents_[a] = b;
    sizes_[b] += sizes_[a];
  }

  Labels labels();

 private:
  Index root(Index a) {
    while (parents_[a] != a) a = parents_[a] = parents_[parents_[a]];
    return a;
  }

  Indices parents_;
  Indices sizes_;
};

}  // namespace covclust

#endif  // COVCLUST_CORE_BASE_PARTITION_H_
