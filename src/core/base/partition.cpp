#include "core/base/partition.h"

#include <cmath>

namespace covclust {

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

}  // namespace covclust
