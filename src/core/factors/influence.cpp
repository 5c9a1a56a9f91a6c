#include "core/factors/influence.h"

namespace covclust {

namespace {

double share_of_two(const VectorView& terms) {
  double first = 0;
  double second = 0;
  for (Index i = 0; i < terms.size(); ++i) {
    if (terms[i] <= second) continue;
    second = std::min(first, terms[i]);
    first = std::max(first, terms[i]);
  }
  const double total = terms.sum();
  return total > 0 ? (first + second) / total : 0;
}

}  // namespace

Vector extreme_shares(const SampleMoments& data, Runtime& runtime) {
  Vector shares(data.variables());
  runtime.parallel_ranges(shares.size(), 4 * data.samples(), [&](Range some) {
    for (Index a = some.first; a < some.end(); ++a) {
      shares[a] = share_of_two(data.columns({a, 1}).col(0).cwiseAbs2());
    }
  });
  return shares;
}

Vector leading_shares(const SampleMoments& data, const Membership& membership,
                      Runtime& runtime) {
  const std::vector<Indices> members = cluster_members(membership.labels);
  Vector shares = Vector::Zero(data.variables());
  runtime.parallel_for(membership.clusters(), [&](Index k) {
    const auto weighted = [&](Index a) -> Vector {
      runtime.checkpoint();
      return membership.weights[a] * data.columns({a, 1});
    };
    Vector score = Vector::Zero(data.samples());
    for (const Index a : members[k]) score += weighted(a);
    for (const Index a : members[k]) {
      Vector terms = weighted(a);
      terms = terms.cwiseProduct(score - terms);
      shares[a] = share_of_two(terms);
    }
  });
  return shares;
}

}  // namespace covclust
