#include "core/cluster/linkage.h"

#include <cmath>
#include <numeric>
#include <stdexcept>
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

// Lance and Williams' distance from a cluster to the union of a and b. `pull`
// is that cluster's size under Ward's linkage, and 0 under the average one.
template <typename A, typename B, typename Pull>
auto to_union(const A& to_a, const B& to_b, double size_a, double size_b,
              const Pull& pull, double height) {
  return ((size_a + pull) * to_a + (size_b + pull) * to_b - pull * height) /
         (size_a + size_b + pull);
}

struct Nearest {
  Index cluster;
  double distance;
};

// The distances between the clusters that are still open, in a PairTable.
class PackedDistances {
 public:
  PackedDistances(PairTable<double> d, Linkage linkage)
      : d_(d),
        linkage_(linkage),
        open_(d.items),
        sizes_(Vector::Ones(d.items)) {
    std::iota(open_.begin(), open_.end(), 0);
  }

  Nearest nearest(Index a) const {
    Nearest best{a, HUGE_VAL};
    for (const Index c : open_) {
      if (c != a && d_.between(a, c) < best.distance)
        best = {c, d_.between(a, c)};
    }
    return best;
  }

  double between(Index a, Index b) const { return d_.between(a, b); }

  void join(const Join& join) {
    const auto [b, a, height] = join;
    open_.erase(std::find(open_.begin(), open_.end(), a));
    for (const Index c : open_) {
      if (c == b) continue;
      const double to_a = d_.between(a, c);
      double& to_b = d_.between(b, c);
      if (linkage_ == Linkage::kSingle) {
        to_b = std::min(to_a, to_b);
      } else if (linkage_ == Linkage::kComplete) {
        to_b = std::max(to_a, to_b);
      } else {
        to_b = to_union(to_a, to_b, sizes_[a], sizes_[b],
                        linkage_ == Linkage::kWard ? sizes_[c] : 0.0, height);
      }
    }
    sizes_[b] += sizes_[a];
  }

 private:
  PairTable<double> d_;
  Linkage linkage_;
  Indices open_;
  Vector sizes_;
};

// The same in a square matrix. A column learns of the joins since it was last
// read only when it is read again. Closed clusters are infinitely far away.
class SquareDistances {
 public:
  SquareDistances(Matrix d, Linkage linkage)
      : d_(std::move(d)),
        ward_(linkage == Linkage::kWard),
        sizes_(Eigen::ArrayXd::Ones(d_.cols())),
        known_(d_.cols(), 0) {
    d_.diagonal().setConstant(HUGE_VAL);
  }

  Nearest nearest(Index a) {
    // Finding the least entry is vectorised, and finding its place is not.
    constexpr Index kRun = 64;
    const auto column = current(a);
    Nearest best{0, HUGE_VAL};
    for (Index first = 0; first < column.size(); first += kRun) {
      const double least = first + kRun <= column.size()
                               ? column.segment<kRun>(first).minCoeff()
                               : column.tail(column.size() - first).minCoeff();
      if (least < best.distance) best = {first, least};
    }
    while (column[best.cluster] > best.distance) ++best.cluster;
    return best;
  }

  double between(Index a, Index b) { return current(a)[b]; }

  void join(const Join& join) {
    const auto [b, a, height] = join;
    const auto to_a = current(a).array();
    auto to_b = current(b).array();
    const double share = sizes_[a] / (sizes_[a] + sizes_[b]);
    if (ward_) {
      to_b = to_union(to_a, to_b, sizes_[a], sizes_[b], sizes_, height);
    } else {
      to_b = share * to_a + (1 - share) * to_b;
    }
    past_.push_back({join, sizes_[a], sizes_[b]});
    sizes_[b] += sizes_[a];
    ++known_[b];
  }

 private:
  struct Past {
    Join join;
    double absorbed_size;
    double kept_size;
  };

  Matrix::ColXpr current(Index c) {
    Matrix::ColXpr column = d_.col(c);
    const double pull = ward_ ? sizes_[c] : 0.0;
    for (std::size_t m = known_[c]; m < past_.size(); ++m) {
      const auto& [join, absorbed_size, kept_size] = past_[m];
      column[join.kept] = to_union(column[join.absorbed], column[join.kept],
                                   absorbed_size, kept_size, pull, join.height);
      column[join.absorbed] = HUGE_VAL;
    }
    known_[c] = past_.size();
    return column;
  }

  Matrix d_;
  bool ward_;
  Eigen::ArrayXd sizes_;
  std::vector<Past> past_;
  std::vector<std::size_t> known_;  // how much of the past each column has
};

// Follows nearest neighbours until two clusters are each other's, and joins
// them. Under these linkages that leaves the rest of the chain valid.
template <typename Distances>
std::vector<Join> find_joins(Distances d, Index items, Runtime& runtime) {
  enum State : char { kOpen, kInChain, kClosed };
  std::vector<State> states(items, kOpen);
  Vector heights = Vector::Constant(items, -HUGE_VAL);
  Indices chain;
  std::vector<Join> joins;
  const auto extend = [&](Index a) {
    chain.push_back(a);
    states[a] = kInChain;
  };
  for (Index first_open = 0; static_cast<Index>(joins.size()) + 1 < items;) {
    runtime.checkpoint();
    while (states[first_open] == kClosed) ++first_open;
    if (chain.empty()) extend(first_open);
    const Index a = chain.back();
    const Nearest next = d.nearest(a);
    // The link before wins ties, and those that rounding has broken, so that
    // the chain cannot go round.
    const Index b = chain.size() > 1 ? chain[chain.size() - 2] : a;
    const double link = b == a ? HUGE_VAL : d.between(a, b);
    if (next.distance < link && states[next.cluster] == kOpen) {
      extend(next.cluster);
      continue;
    }
    if (b == a) throw std::domain_error("a distance is not finite");
    chain.resize(chain.size() - 2);
    states[a] = kClosed;
    states[b] = kOpen;
    d.join({b, a, link});
    // Nor may rounding put a join below those of its parts.
    heights[b] = std::max({link, heights[a], heights[b]});
    joins.push_back({b, a, heights[b]});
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

Tree as_tree(std::vector<Join> joins) {
  const auto p = static_cast<Index>(joins.size()) + 1;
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
  return as_tree(find_joins(PackedDistances(copy, linkage), p, runtime));
}

Tree build_tree(Matrix distances, Linkage linkage, Runtime& runtime) {
  const Index p = distances.cols();
  return as_tree(
      find_joins(SquareDistances(std::move(distances), linkage), p, runtime));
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
