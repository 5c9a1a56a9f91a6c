#include "core/models/cod/greedy.h"

#include <cmath>
#include <numeric>
#include <queue>
#include <tuple>

namespace covclust {
namespace {

// A variable a and the nearest of the variables after it, b.
struct Pair {
  double distance;
  Index a;
  Index b;

  bool operator>(const Pair& other) const {
    return std::tie(distance, a) > std::tie(other.distance, other.a);
  }
};

// `open` lists the variables without a cluster, in rising order.
Pair nearest_later(PairTable<const double> distances, Index a,
                   const std::vector<Index>& open) {
  Pair best{HUGE_VAL, a, a};
  for (auto b = std::upper_bound(open.begin(), open.end(), a); b != open.end();
       ++b) {
    if (distances(a, *b) < best.distance) best = {distances(a, *b), a, *b};
  }
  return best;
}

// The queue holds one pair for each variable. Losing its partner only makes a
// pair's true distance larger, so it is renewed when it reaches the front.
Labels partition(PairTable<const double> distances,
                 const std::vector<Pair>& nearest, std::vector<Index> open,
                 double threshold, JoinRule rule, Runtime& runtime) {
  std::priority_queue<Pair, std::vector<Pair>, std::greater<>> queue(
      std::greater<>(), nearest);
  Labels labels = Labels::Constant(distances.items, kUnassigned);
  int clusters = 0;
  while (!queue.empty() && queue.top().distance <= threshold) {
    const Pair seeds = queue.top();
    queue.pop();
    if (labels[seeds.a] != kUnassigned) continue;
    runtime.checkpoint();
    if (labels[seeds.b] != kUnassigned) {
      queue.push(nearest_later(distances, seeds.a, open));
      continue;
    }
    const auto joins = [&](Index j) {
      if (j == seeds.a || j == seeds.b) return true;
      const bool near_a = distances.between(seeds.a, j) <= threshold;
      const bool near_b = distances.between(seeds.b, j) <= threshold;
      return rule == JoinRule::kOr ? near_a || near_b : near_a && near_b;
    };
    std::size_t still_open = 0;
    for (const Index j : open) {
      if (joins(j)) {
        labels[j] = clusters;
      } else {
        open[still_open++] = j;
      }
    }
    open.resize(still_open);
    ++clusters;
  }
  for (const Index j : open) labels[j] = clusters++;
  return labels;
}

}  // namespace

Eigen::MatrixXi greedy_partitions(PairTable<const double> distances,
                                  const VectorView& thresholds, JoinRule rule,
                                  Runtime& runtime) {
  const Index p = distances.items;
  std::vector<Index> all(p);
  std::iota(all.begin(), all.end(), 0);
  std::vector<Pair> nearest(p);
  runtime.parallel_ranges(p, p, [&](Range some) {
    for (Index a = some.first; a < some.end(); ++a) {
      nearest[a] = nearest_later(distances, a, all);
    }
  });
  Eigen::MatrixXi labels(p, thresholds.size());
  runtime.parallel_for(thresholds.size(), [&](Index t) {
    labels.col(t) =
        partition(distances, nearest, all, thresholds[t], rule, runtime);
  });
  return labels;
}

}  // namespace covclust
