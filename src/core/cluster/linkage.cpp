#include "core/cluster/linkage.h"

#include <cmath>
#include <numeric>
#include <utility>

#include "core/base/storage.h"

namespace covclust {
namespace {

// Each cluster goes by one of its leaves.
struct Join {
  Index kept;
  Index absorbed;
  double height;
};

// Follows nearest neighbours until two clusters are each other's, and joins
// them. Under these linkages that leaves the rest of the chain valid.
std::vector<Join> find_joins(PairTable<double> d, Linkage linkage,
                             Runtime& runtime) {
  std::vector<Index> open(d.items);
  std::iota(open.begin(), open.end(), 0);
  Vector sizes = Vector::Ones(d.items);
  std::vector<Index> chain;
  std::vector<Join> joins;
  while (open.size() > 1) {
    runtime.checkpoint();
    if (chain.empty()) chain.push_back(open[0]);
    const Index a = chain.back();
    // The link before wins ties, so that the chain cannot go round.
    const Index before = chain.size() > 1 ? chain[chain.size() - 2] : a;
    Index b = before;
    double height = b == a ? HUGE_VAL : d.between(a, b);
    for (const Index c : open) {
      if (c == a || d.between(a, c) >= height) continue;
      height = d.between(a, c);
      b = c;
    }
    if (b != before) {
      chain.push_back(b);
      continue;
    }
    chain.resize(chain.size() - 2);
    open.erase(std::find(open.begin(), open.end(), a));
    for (const Index c : open) {
      if (c == b) continue;
      const double to_a = d.between(a, c);
      double& to_b = d.between(b, c);
      const double nearer = std::min(to_a, to_b);
      if (linkage == Linkage::kWard) {
        const double sum = (sizes[a] + sizes[c]) * to_a +
                           (sizes[b] + sizes[c]) * to_b - sizes[c] * height;
        // Rounding must not bring the union nearer than both its parts.
        to_b = std::max(sum / (sizes[a] + sizes[b] + sizes[c]), nearer);
      } else if (linkage == Linkage::kAverage) {
        to_b = std::max(
            (sizes[a] * to_a + sizes[b] * to_b) / (sizes[a] + sizes[b]),
            nearer);
      } else {
        to_b = linkage == Linkage::kSingle ? nearer : std::max(to_a, to_b);
      }
    }
    sizes[b] += sizes[a];
    joins.push_back({b, a, height});
  }
  return joins;
}

// Depth first, from the root.
std::vector<int> leaf_order(const Eigen::MatrixXi& merges) {
  std::vector<int> order;
  std::vector<int> waiting{static_cast<int>(merges.rows())};
  while (!waiting.empty()) {
    const int node = waiting.back();
    waiting.pop_back();
    if (node < 0) {
      order.push_back(-node);
    } else {
      waiting.insert(waiting.end(), {merges(node - 1, 1), merges(node - 1, 0)});
    }
  }
  return order;
}

}  // namespace

Tree build_tree(PairTable<const double> distances, Linkage linkage,
                Runtime& runtime) {
  const Index p = distances.items;
  Matrix storage = allocate(distances.size(), 1);
  const PairTable<double> copy{storage.data(), p};
  runtime.parallel_ranges(p - 1, p, [&](Range some) {
    for (Index a = some.first; a < some.end(); ++a) {
      std::copy_n(&distances(a, a + 1), p - a - 1, &copy(a, a + 1));
    }
  });
  std::vector<Join> joins = find_joins(copy, linkage, runtime);
  // A join is never lower than those of its parts, which were found before it.
  std::stable_sort(
      joins.begin(), joins.end(),
      [](const Join& a, const Join& b) { return a.height < b.height; });

  Tree tree{Eigen::MatrixXi(p - 1, 2), Vector(p - 1), {}};
  std::vector<int> node(p);
  for (int a = 0; a < p; ++a) node[a] = -a - 1;
  for (int m = 0; m + 1 < p; ++m) {
    const auto [low, high] =
        std::minmax(node[joins[m].kept], node[joins[m].absorbed]);
    // R puts leaves before merges, and otherwise the earlier one first.
    tree.merges.row(m) << (high < 0 ? high : low), (high < 0 ? low : high);
    tree.heights[m] = joins[m].height;
    node[joins[m].kept] = m + 1;
  }
  tree.order = leaf_order(tree.merges);
  return tree;
}

Labels highest_clusters(const Tree& tree,
                        const std::function<bool(Index)>& accept) {
  const Index merges = tree.merges.rows();
  Labels of_leaf(merges + 1);
  Labels of_merge = Labels::Constant(merges, kUnassigned);
  int clusters = 0;
  for (Index m = merges - 1; m >= 0; --m) {
    if (of_merge[m] == kUnassigned && accept(m)) of_merge[m] = clusters++;
    for (const int part : {tree.merges(m, 0), tree.merges(m, 1)}) {
      (part < 0 ? of_leaf[-part - 1] : of_merge[part - 1]) = of_merge[m];
    }
  }
  return of_leaf;
}

Labels cut_without_singletons(const Tree& tree, int k) {
  Index last = 0;
  Index most = 0;
  Index clusters = 0;
  for (Index m = 0; m < tree.merges.rows(); ++m) {
    // Two leaves make a new cluster; two clusters become one.
    clusters += (tree.merges.row(m).array() < 0).count() - 1;
    if (std::min<Index>(clusters, k) < most) continue;
    most = std::min<Index>(clusters, k);
    last = m;
  }
  return highest_clusters(tree, [&](Index m) { return m <= last; });
}

}  // namespace covclust
