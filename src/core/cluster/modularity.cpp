#include "core/cluster/modularity.h"

#include <random>
#include <utility>

#include "core/base/partition.h"

namespace covclust {
namespace {

// Smaller gains are rounding, and could cycle.
constexpr double kLeastGain = 1e-12;

// Later passes seldom gain anything.
constexpr int kLeidenPasses = 3;

// What each pair adds to the modularity by sharing a group.
Matrix pair_gains(const MatrixView& weights, double resolution) {
  const double total = weights.sum();
  if (total <= 0) return weights;
  const Vector shares = weights.colwise().sum() / total;
  Matrix gains(weights.rows(), weights.cols());
  for (Index j = 0; j < gains.cols(); ++j) {
    gains.col(j) = weights.col(j) / total - resolution * shares[j] * shares;
    gains(j, j) = 0;
  }
  return gains;
}

double sum_within(const Matrix& gains, const Labels& labels) {
  double sum = 0;
  for (const Indices& members : cluster_members(labels)) {
    for (const Index j : members) {
      for (const Index i : members) sum += gains(i, j);
    }
  }
  return sum;
}

Labels each_alone(Index items) {
  return Labels::LinSpaced(items, 0, static_cast<int>(items) - 1);
}

// std::shuffle() differs between platforms.
Indices visiting_order(Index items, std::minstd_rand& sequence) {
  Indices order = indices_of({0, items});
  for (Index i = items - 1; i > 0; --i) {
    std::swap(order[i], order[static_cast<Index>(sequence()) % (i + 1)]);
  }
  return order;
}

// Moves each item to the group where it gains most, until none moves. There are
// as many groups as items, so an empty one is at hand for an item that does
// best alone.
void move_items(const Matrix& gains, const Indices& order, Labels& labels,
                Runtime& runtime) {
  Vector links(labels.size());
  for (bool moved = true; moved;) {
    runtime.checkpoint();
    moved = false;
    for (const Index a : order) {
      links.setZero();
      for (Index b = 0; b < labels.size(); ++b) links[labels[b]] += gains(b, a);
      int best = 0;
      if (links.maxCoeff(&best) <= links[labels[a]] + kLeastGain) continue;
      labels[a] = best;
      moved = true;
    }
  }
  drop_small_clusters(labels, 1);
}

// Cuts the groups into parts that hold together: each item that is still alone
// joins the part of its own group where it gains most.
Labels tight_parts(const Matrix& gains, const Indices& order,
                   const Labels& labels) {
  const std::vector<Indices> members = cluster_members(labels);
  Labels parts = each_alone(labels.size());
  std::vector<bool> joined(order.size(), false);
  Vector links(labels.size());
  for (const Index a : order) {
    if (joined[a]) continue;
    links.setZero();
    for (const Index b : members[labels[a]]) links[parts[b]] += gains(b, a);
    int best = 0;
    if (links.maxCoeff(&best) <= kLeastGain) continue;
    parts[a] = best;
    joined[best] = true;
  }
  drop_small_clusters(parts, 1);
  return parts;
}

// Moves the items, then their parts as wholes, then the parts of those.
Labels leiden_pass(const Matrix& gains, Labels labels,
                   std::minstd_rand& sequence, Runtime& runtime) {
  const Index items = labels.size();
  const Indices order = visiting_order(items, sequence);
  move_items(gains, order, labels, runtime);
  const Labels parts = tight_parts(gains, order, labels);
  if (cluster_count(parts) == items) return labels;
  Matrix between = cluster_gram(gains, {parts, Vector::Ones(items)});
  between.diagonal().setZero();
  Labels groups(between.rows());
  for (Index a = 0; a < items; ++a) groups[parts[a]] = labels[a];
  groups = leiden_pass(between, groups, sequence, runtime);
  return parts.unaryExpr([&](int part) { return groups[part]; });
}

}  // namespace

double modularity(const MatrixView& weights, const Labels& labels,
                  double resolution) {
  const double total = weights.sum();
  if (total <= 0) return 0;
  return sum_within(pair_gains(weights, resolution), labels) -
         resolution * (weights.colwise().sum() / total).squaredNorm();
}

Labels maximize_modularity(const MatrixView& weights, double resolution,
                           Index starts, Runtime& runtime) {
  const Matrix gains = pair_gains(weights, resolution);
  std::vector<Labels> found(starts, each_alone(gains.rows()));
  Vector sums = Vector::Zero(starts);
  runtime.parallel_for(starts, [&](Index start) {
    std::minstd_rand sequence(static_cast<unsigned>(start) + 1);
    for (int pass = 0; pass < kLeidenPasses; ++pass) {
      found[start] = leiden_pass(gains, found[start], sequence, runtime);
      const double sum = sum_within(gains, found[start]);
      if (sum <= std::exchange(sums[start], sum) + kLeastGain) break;
    }
  });
  Index best = 0;
  sums.maxCoeff(&best);
  return found[best];
}

}  // namespace covclust
