#include "core/base/partition.h"

#include <cmath>
#include <numeric>

namespace covclust {

Indices indices_of(Range range) {
  Indices indices(range.size);
  std::iota(indices.begin(), indices.end(), range.first);
  return indices;
}

Labels spread_labels(const Labels& labels, const Indices& some,
                     Index variables) {
  Labels all = Labels::Constant(variables, kUnassigned);
  for (Index i = 0; i < labels.size(); ++i) all[some[i]] = labels[i];
  return all;
}

Indices rising_order(const VectorView& values) {
  Indices order = indices_of({0, values.size()});
  std::stable_sort(order.begin(), order.end(),
                   [&](Index a, Index b) { return values[a] < values[b]; });
  return order;
}

Indices spread_over(const Indices& items, Index count) {
  const auto size = static_cast<Index>(items.size());
  Indices some(std::min(count, size));
  const auto taken = static_cast<Index>(some.size());
  for (Index i = 0; i < taken; ++i)
    some[i] = items[(2 * i + 1) * size / (2 * taken)];
  return some;
}

Vector cluster_sums(const Labels& labels, const VectorView& values) {
  Vector sums = Vector::Zero(cluster_count(labels));
  for (Index a = 0; a < labels.size(); ++a) {
    if (labels[a] != kUnassigned) sums[labels[a]] += values[a];
  }
  return sums;
}

Vector cluster_sizes(const Labels& labels) {
  return cluster_sums(labels, Vector::Ones(labels.size()));
}

std::vector<std::vector<Index>> cluster_members(const Labels& labels) {
  std::vector<std::vector<Index>> members(cluster_count(labels));
  const Vector sizes = cluster_sizes(labels);
  for (Index k = 0; k < sizes.size(); ++k) {
    members[k].reserve(static_cast<std::size_t>(sizes[k]));
  }
  for (Index a = 0; a < labels.size(); ++a) {
    if (labels[a] != kUnassigned) members[labels[a]].push_back(a);
  }
  return members;
}

void drop_small_clusters(Labels& labels, int min_size) {
  const Vector sizes = cluster_sizes(labels);
  Labels renumbered(sizes.size());
  int kept = 0;
  for (Index k = 0; k < sizes.size(); ++k) {
    renumbered[k] = sizes[k] >= min_size ? kept++ : kUnassigned;
  }
  for (Index a = 0; a < labels.size(); ++a) {
    if (labels[a] != kUnassigned) labels[a] = renumbered[labels[a]];
  }
}

Membership strongest_entries(const MatrixView& x, const VectorView& scales) {
  Membership strongest{Labels::Constant(x.rows(), kUnassigned),
                       Vector::Zero(x.rows())};
  for (int k = 0; k < x.cols(); ++k) {
    for (Index a = 0; a < x.rows(); ++a) {
      const double entry = x(a, k) * scales[k];
      if (std::abs(entry) > std::abs(strongest.weights[a])) {
        strongest.labels[a] = k;
        strongest.weights[a] = entry;
      }
    }
  }
  return strongest;
}

Matrix cluster_gram(const MatrixView& x, const Membership& w) {
  const std::vector<std::vector<Index>> members = cluster_members(w.labels);
  Matrix gram(w.clusters(), w.clusters());
  for (Index k = 0; k < gram.cols(); ++k) {
    Vector sums = Vector::Zero(x.rows());
    for (const Index a : members[k]) sums += w.weights[a] * x.col(a);
    gram.col(k) = cluster_sums(w.labels, sums.cwiseProduct(w.weights));
  }
  return (gram + gram.transpose()) / 2;
}

Labels DisjointSets::labels() {
  Labels roots =
      Labels::NullaryExpr(static_cast<Index>(parents_.size()),
                          [&](Index a) { return static_cast<int>(root(a)); });
  drop_small_clusters(roots, 1);
  return roots;
}

}  // namespace covclust
