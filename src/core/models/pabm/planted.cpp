#include "core/models/pabm/planted.h"

#include <numeric>

#include "core/models/pabm/louvain.h"
#include "core/models/pabm/special.h"

namespace covclust {
namespace {

constexpr int kMoveRounds = 10;
constexpr int kMaxCycles = 12;

// Smaller gains are rounding, and could cycle.
constexpr double kLeastRise = 1e-7;

// A cycle that raises the score by less than this share is the last.
constexpr double kSettledRise = 0.002;

// At most one in this many communities merges in one step.
constexpr Index kMergeBatch = 10;

// A merge is scored only if its link is this dense, beside the group's densest.
constexpr double kWorthScoring = 0.5;

// The sums over communities that the score depends on.
using Sums = Eigen::Array4d;
enum Sum : Index { kCount, kOwnTerms, kInner, kExpected };

// See planted.h.
class Score {
 public:
  explicit Score(const Quotient& graph) : two_mode_(graph.two_mode) {
    for (const Group& group : graph.groups) all_ = joined(all_, group, 0);
    all_.inner = all_.degree;
    rate_ = all_.degree / possible(all_);
    price_ = std::log1p(all_.degree / 2) / 2;
    origin_ = (*this)(terms(all_));
  }

  Sums terms(const Group& group) const {
    if (group.nodes == 0) return Sums::Zero();
    const double expected = rate_ * possible(group);
    const double own =
        deviance(group.inner, expected) + log_gamma(group.nodes + 1) - price_;
    return {1, own, group.inner, expected};
  }

  Sums terms(const std::vector<Group>& groups) const {
    Sums sums = Sums::Zero();
    for (const Group& group : groups) sums += terms(group);
    return sums;
  }

  std::vector<Sums> each(const std::vector<Group>& groups) const {
    std::vector<Sums> all(groups.size());
    for (std::size_t k = 0; k < groups.size(); ++k) all[k] = terms(groups[k]);
    return all;
  }

  double operator()(const Sums& sums) const {
    const double between =
        deviance(all_.degree - sums[kInner], all_.degree - sums[kExpected]);
    return sums[kOwnTerms] + between + log_gamma(sums[kCount] + 1) -
           log_rising(sums[kCount], all_.nodes) - origin_;
  }

 private:
  // The sum of the products of degrees, over the pairs that can have an edge.
  double possible(const Group& group) const {
    return square(group.degree) -
           (two_mode_ ? square(group.barred) : group.barred);
  }

  // Both count the ends of edges. Rounding can leave either near 0.
  static double deviance(double observed, double expected) {
    return observed > 0 && expected > 0
               ? observed * std::log(observed / expected) / 2
               : 0;
  }

  bool two_mode_;
  Group all_;
  double rate_ = 0;
  double price_ = 0;  // of one density, as in the BIC
  double origin_ = 0;
};

// Returns the score. No community is emptied once only `least` are left.
double move_nodes(const Quotient& graph, const Score& score, int least,
                  Labels& labels, std::minstd_rand& random, Runtime& runtime) {
  std::vector<Group> groups = contract(graph, labels).groups;
  std::vector<Sums> terms = score.each(groups);
  Sums sums = score.terms(groups);
  Tally links(cluster_count(labels));
  visit_until_calm(graph, labels, kMoveRounds, random, runtime, [&](int i) {
    const int from = labels[i];
    if (groups[from].nodes == 1 && sums[kCount] <= least) return false;
    links.count(graph, i, labels);
    const Group& node = graph.groups[i];
    const Group rest = without(groups[from], node, links[from]);
    const Sums left = sums - terms[from] + score.terms(rest);
    const auto grown = [&](int to) {
      return joined(groups[to], node, links[to]);
    };
    double best = score(sums) + kLeastRise;
    for (const int to : links.touched()) {
      if (to == from) continue;
      const double moved = score(left - terms[to] + score.terms(grown(to)));
      if (moved <= best) continue;
      best = moved;
      labels[i] = to;
    }
    const int to = labels[i];
    if (to == from) return false;
    groups[from] = rest;
    groups[to] = grown(to);
    sums = left - terms[to] + score.terms(groups[to]);
    terms[from] = score.terms(rest);
    terms[to] = score.terms(groups[to]);
    return true;
  });
  drop_small_clusters(labels, 1);
  return score(sums);
}

struct Union {
  int from;
  int to;
  double gain;
};

// Each group's best merge, with a neighbour or else with the smallest other
// group. The best of them come first.
std::vector<Union> rank_merges(const Quotient& graph, const Score& score) {
  std::vector<Sums> terms = score.each(graph.groups);
  const Sums sums = score.terms(graph.groups);
  const double now = score(sums);
  const auto smallest = static_cast<int>(
      std::min_element(
          graph.groups.begin(), graph.groups.end(),
          [](const Group& a, const Group& b) { return a.degree < b.degree; }) -
      graph.groups.begin());
  std::vector<Union> merges;
  for (int a = 0; a < graph.size(); ++a) {
    Union best{a, a, -HUGE_VAL};
    const auto offer = [&](int b, double link) {
      const Group both = joined(graph.groups[a], graph.groups[b], link);
      const double gain =
          score(sums - terms[a] - terms[b] + score.terms(both)) - now;
      if (gain > best.gain) best = {a, b, gain};
    };
    double densest = 0;
    graph.for_links(a, [&](int b, double link) {
      densest = std::max(densest, link / graph.groups[b].degree);
    });
    graph.for_links(a, [&](int b, double link) {
      if (link >= kWorthScoring * densest * graph.groups[b].degree)
        offer(b, link);
    });
    if (best.to == a) {
      offer(a != smallest ? smallest : static_cast<int>((a + 1) % graph.size()),
            0);
    }
    merges.push_back(best);
  }
  std::stable_sort(
      merges.begin(), merges.end(),
      [](const Union& a, const Union& b) { return a.gain > b.gain; });
  return merges;
}

// The labels of the groups after up to `count` merges that share none. A loss
// is never taken together with a gain.
Labels merge_some(const Quotient& graph, const Score& score, Index count) {
  const std::vector<Union> merges = rank_merges(graph, score);
  Labels labels = singletons(graph.size());
  std::vector<char> taken(graph.size(), 0);
  for (Index m = 0; m < count; ++m) {
    const Union& merge = merges[m];
    if (merge.gain < 0 && merges[0].gain > 0) break;
    if (taken[merge.from] != 0 || taken[merge.to] != 0) continue;
    taken[merge.from] = taken[merge.to] = 1;
    labels[merge.from] = merge.to;
  }
  drop_small_clusters(labels, 1);
  return labels;
}

// The best step on the way down, whose scores go into the `path`.
Labels merge_down(const Quotient& graph, const Labels& start,
                  const Score& score, const PlantedOptions& options,
                  Vector& path, Runtime& runtime) {
  Quotient merged = contract(graph, start);
  Labels labels = singletons(merged.size());
  Labels best = labels;
  double best_score = -HUGE_VAL;
  while (true) {
    runtime.checkpoint();
    const Index k = merged.size();
    if (k <= options.most) {
      const double value = score(score.terms(merged.groups));
      path[k - 1] = std::max(path[k - 1], value);
      if (value >= best_score) {
        best_score = value;
        best = labels;
      }
    }
    if (k <= options.least) return compose(start, best);
    const Index room = k - (k > options.most ? options.most : options.least);
    const Labels step =
        merge_some(merged, score, std::min(piece_count(k, kMergeBatch), room));
    labels = compose(labels, step);
    merged = contract(merged, step);
  }
}

bool is_same_partition(const Labels& a, const Labels& b) {
  Labels in_b(cluster_count(a));
  for (Index i = 0; i < a.size(); ++i) in_b[a[i]] = b[i];
  return cluster_count(a) == cluster_count(b) && compose(a, in_b) == b;
}

// Where no community can be divided, single nodes leave them.
Labels divide_into(const Quotient& graph, Labels labels, int least,
                   std::minstd_rand& random, Runtime& runtime) {
  int count = 0;
  do {
    count = cluster_count(labels);
    labels = divide_communities(graph, labels, random, runtime);
  } while (count < cluster_count(labels) && cluster_count(labels) < least);
  return cluster_count(labels) < least ? singletons(graph.size()) : labels;
}

}  // namespace

PlantedFit fit_planted(const Quotient& graph, const PlantedOptions& options,
                       std::minstd_rand& random, Runtime& runtime) {
  const Score score(graph);
  PlantedFit best{Labels::Zero(graph.size()), -HUGE_VAL,
                  Vector::Constant(options.most, -HUGE_VAL)};
  for (int cycle = 0; cycle < kMaxCycles; ++cycle) {
    Labels labels =
        divide_into(graph, best.labels, options.least, random, runtime);
    if (cycle == 0)
      move_nodes(graph, score, options.least, labels, random, runtime);
    labels = merge_down(graph, labels, score, options, best.path, runtime);
    if (cycle > 0 && is_same_partition(labels, best.labels)) break;
    const double value =
        move_nodes(graph, score, options.least, labels, random, runtime);
    const double gain = value - best.score;
    if (gain > 0) {
      best.labels = labels;
      best.score = value;
    }
    if (gain <= kSettledRise * std::abs(value)) break;
  }
  best.path[cluster_count(best.labels) - 1] = best.score;
  return best;
}

}  // namespace covclust
