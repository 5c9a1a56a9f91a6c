#include "core/models/cod/screen.h"

namespace covclust {
namespace {

Vector distances_in(const Scope& scope, const Covariance& s,
                    Difference difference, Runtime& runtime) {
  const Index p = s.sd.size();
  Vector storage(p * (p - 1) / 2);
  cod_distances(s, difference, scope, {storage.data(), p}, runtime);
  return storage;
}

}  // namespace

Labels cod_neighbourhoods(const Covariance& s, Difference difference,
                          Index probes, double threshold, Runtime& runtime) {
  const Index p = s.sd.size();
  const Vector storage =
      distances_in({probes, Indices(p, p)}, s, difference, runtime);
  const PairTable<const double> bounds{storage.data(), p};
  DisjointSets groups(p);
  for (Index a = 0; a < p; ++a) {
    runtime.checkpoint();
    for (Index b = a + 1; b < p; ++b) {
      if (bounds(a, b) <= threshold) groups.join(a, b);
    }
  }
  return groups.labels();
}

Labels greedy_within(const Covariance& s, Difference difference,
                     const std::vector<int>& sizes, double threshold,
                     JoinRule rule, Runtime& runtime) {
  Scope scope{s.sd.size(), {}};
  for (const int size : sizes) {
    const Index end = static_cast<Index>(scope.ends.size()) + size;
    scope.ends.resize(end, end);
  }
  const Vector storage = distances_in(scope, s, difference, runtime);
  return greedy_partitions({storage.data(), s.sd.size()},
                           Vector::Constant(1, threshold), rule, runtime);
}

}  // namespace covclust
