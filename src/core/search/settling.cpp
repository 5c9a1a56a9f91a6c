#include "core/search/settling.h"

#include <cmath>

namespace covclust {
namespace {

// Whether each cluster of `now` has the members that it had `before`, under any
// number, with weights that differ by at most the tolerance.
std::vector<bool> unchanged(const Membership& before, const Membership& now,
                            double tolerance) {
  const Vector old_sizes = cluster_sizes(before.labels);
  const Vector sizes = cluster_sizes(now.labels);
  std::vector<bool> same(sizes.size(), true);
  for (Index a = 0; a < now.labels.size(); ++a) {
    const int k = now.labels[a];
    if (k == kUnassigned) continue;
    if (before.labels[a] == kUnassigned ||
        old_sizes[before.labels[a]] != sizes[k] ||
        std::abs(now.weights[a] - before.weights[a]) > tolerance) {
      same[k] = false;
    }
  }
  return same;
}

}  // namespace

void hold_settled(const Membership& before, double tolerance, Membership& now) {
  const std::vector<bool> settled = unchanged(before, now, tolerance);
  for (Index a = 0; a < now.labels.size(); ++a) {
    const int k = now.labels[a];
    if (k != kUnassigned && settled[k]) now.weights[a] = before.weights[a];
  }
}

const Vector& OwnProducts::of(const Moments& moments,
                              const Membership& membership, Runtime& runtime) {
  Membership changed = membership;
  if (products_.size() == 0) {
    products_ = Vector::Zero(membership.labels.size());
  } else {
    const std::vector<bool> same = unchanged(last_, membership, 0);
    for (Index a = 0; a < changed.labels.size(); ++a) {
      int& k = changed.labels[a];
      if (k != kUnassigned && same[k]) k = kUnassigned;
    }
  }
  products_ = (changed.labels.array() == kUnassigned)
                  .select(products_, moments.own_products(changed, runtime));
  last_ = membership;
  return products_;
}

}  // namespace covclust
