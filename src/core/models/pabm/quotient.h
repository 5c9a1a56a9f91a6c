// Graphs whose nodes stand for groups of the original nodes.
#ifndef COVCLUST_CORE_MODELS_PABM_QUOTIENT_H_
#define COVCLUST_CORE_MODELS_PABM_QUOTIENT_H_

#include <random>

#include "core/base/partition.h"
#include "core/models/pabm/graph.h"

namespace covclust {

// Some nodes of the original graph, taken together.
struct Group {
  double nodes = 0;
  double degree = 0;
  // The part of the degree that stays within the group.
  double inner = 0;
  // The sum of the nodes' squared degrees. In a two-mode graph it is the degree
  // on one side less that on the other.
  double barred = 0;
};

// The union of two groups with edges of this weight between them.
inline Group joined(const Group& a, const Group& b, double link) {
  return {a.nodes + b.nodes, a.degree + b.degree, a.inner + b.inner + 2 * link,
          a.barred + b.barred};
}

// What is left of `whole` without a part that has this link to the rest.
inline Group without(const Group& whole, const Group& part, double link) {
  return {whole.nodes - part.nodes, whole.degree - part.degree,
          whole.inner - part.inner - 2 * link, whole.barred - part.barred};
}

struct Link {
  int target;
  float weight;
};

struct Quotient {
  std::vector<Group> groups;
  // The links of group i to others are those from starts[i] to starts[i + 1].
  Indices starts{0};
  std::vector<Link> links;
  bool two_mode = false;

  Index size() const { return static_cast<Index>(groups.size()); }

  template <typename Visit>
  void for_links(Index i, const Visit& visit) const {
    for (Index e = starts[i]; e < starts[i + 1]; ++e) {
      visit(links[e].target, static_cast<double>(links[e].weight));
    }
  }
};

// Sums one item's links by community, in time linear in their number.
class Tally {
 public:
  explicit Tally(Index communities) : sums_(communities, 0.0) {}

  void add(int community, double weight) {
    if (sums_[community] == 0) touched_.push_back(community);
    sums_[community] += weight;
  }

  // Starts afresh with the links of item i.
  void count(const Quotient& graph, Index i, const Labels& labels) {
    clear();
    graph.for_links(i, [&](int j, double w) { add(labels[j], w); });
  }

  void clear() {
    for (const int community : touched_) sums_[community] = 0;
    touched_.clear();
  }

  double operator[](int community) const { return sums_[community]; }
  const std::vector<int>& touched() const { return touched_; }

 private:
  std::vector<double> sums_;
  std::vector<int> touched_;
};

// Each node as a group of its own. `sides` is empty, or 0 or 1 for each node.
Quotient as_quotient(const Graph& graph, const std::vector<int>& sides = {});

// The graph among the `members` of one community alone. `places` gives every
// node's place among the members of its own.
Quotient subgraph(const Quotient& graph, const Indices& members,
                  const Labels& labels, const Labels& places);

// A group for each community. `labels` must have no gaps.
Quotient contract(const Quotient& graph, const Labels& labels);

inline Labels singletons(Index items) {
  return Labels::NullaryExpr(items,
                             [](Index i) { return static_cast<int>(i); });
}

// The label in `outer` of each item's community in `inner`.
inline Labels compose(const Labels& inner, const Labels& outer) {
  return inner.unaryExpr([&](int community) { return outer[community]; });
}

// Visits all items in a random order, and again whenever a neighbour in another
// community has moved, up to `rounds` times as many visits as there are items.
// `visit` returns whether it changed the item's label.
template <typename Visit>
void visit_until_calm(const Quotient& graph, const Labels& labels, int rounds,
                      std::minstd_rand& random, Runtime& runtime,
                      const Visit& visit) {
  constexpr Index kBetweenCheckpoints = 256;
  const Index n = graph.size();
  Labels queue = singletons(n);
  for (Index i = 1; i < n; ++i) {
    std::swap(queue[i], queue[static_cast<Index>(random()) % (i + 1)]);
  }
  std::vector<char> waiting(n, 1);
  Index end = n;
  for (Index next = 0; next < std::min(end, rounds * n); ++next) {
    if (next % kBetweenCheckpoints == 0) runtime.checkpoint();
    const int i = queue[next % n];
    waiting[i] = 0;
    if (!visit(i)) continue;
    graph.for_links(i, [&](int j, double) {
      if (waiting[j] != 0 || labels[j] == labels[i]) return;
      waiting[j] = 1;
      queue[end++ % n] = j;
    });
  }
}

}  // namespace covclust

#endif  // COVCLUST_CORE_MODELS_PABM_QUOTIENT_H_
