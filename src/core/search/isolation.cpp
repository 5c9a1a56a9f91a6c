#include "core/search/isolation.h"

#include <cmath>
#include <functional>
#include <utility>

namespace covclust {
namespace {

// Fisher's z for the correlation with a sum of `size` variables that correlate
// at `within`, given the mean correlation `with` each.
double with_sum(double with, double size, double within) {
  const double r = with * size / std::sqrt(size + size * (size - 1) * within);
  return std::atanh(std::min(r, 1 - 1e-9));
}

// Brings the `count` largest of the first `size` to the front, and returns the
// least of them.
float nth_largest(Eigen::VectorXf& x, Index size, Index count) {
  std::nth_element(x.data(), x.data() + count - 1, x.data() + size,
                   std::greater<>());
  return x[count - 1];
}

// `sums` has each variable's total correlation with the `members`.
double closest_outsiders(Eigen::VectorXf sums, const Indices& members) {
  const auto size = static_cast<Index>(members.size());
  const Index count = std::min(size, sums.size() - size);
  if (count == 0) return 0;
  for (const Index a : members) sums[a] = -1;
  // The largest of each of some groups show how large the `count` largest are
  // at least, which rules out most of the rest.
  const Index groups = std::max<Index>(2 * count, 32);
  Index left = sums.size();
  if (left >= 4 * groups) {
    Eigen::VectorXf best =
        Eigen::Map<Eigen::MatrixXf>(sums.data(), groups, left / groups)
            .rowwise()
            .maxCoeff();
    const float least = nth_largest(best, groups, count);
    left = std::remove_if(sums.data(), sums.data() + left,
                          [&](float x) { return x < least; }) -
           sums.data();
  }
  nth_largest(sums, left, count);
  return sums.head(count).cast<double>().mean() / static_cast<double>(size);
}

Indices branch_leaves(const Tree& tree, Index merge) {
  Indices leaves;
  for (Indices open{merge + 1}; !open.empty();) {
    const Index node = open.back();
    open.pop_back();
    if (node < 0) {
      leaves.push_back(-node - 1);
    } else {
      open.push_back(tree.merges(node - 1, 0));
      open.push_back(tree.merges(node - 1, 1));
    }
  }
  return leaves;
}

}  // namespace

std::vector<Branch> isolated_branches(const Branches& branches,
                                      Eigen::MatrixXf sizes, double least_link,
                                      double least_isolation,
                                      Runtime& runtime) {
  const Eigen::MatrixXi& merges = branches.tree.merges;
  std::vector<Branch> found;
  // A branch keeps its sums in the column of one of its leaves.
  Indices columns(merges.rows());
  const auto column = [&](int node) {
    return node < 0 ? Index{-node - 1} : columns[node - 1];
  };
  for (Index m = 0; m < merges.rows() && branches.link(m) > least_link; ++m) {
    runtime.checkpoint();
    columns[m] = column(merges(m, 0));
    auto sums = sizes.col(columns[m]);
    sums += sizes.col(column(merges(m, 1)));
    const VariableSet& group = branches.groups[m];
    if (group.size < kLeastModuleSize) continue;
    Indices members = branch_leaves(branches.tree, m);
    const double r = group.correlation;
    const double ratio =
        with_sum(closest_outsiders(sums, members), group.size, r) /
        with_sum(r, group.size - 1, r);
    const double isolation = (1 - ratio) * (group.size - 1) / group.size;
    if (isolation <= least_isolation) continue;
    Vector totals = Vector::NullaryExpr(
        static_cast<Index>(members.size()),
        [&](Index i) { return static_cast<double>(sums[members[i]]); });
    found.push_back({group, std::move(members), std::move(totals), isolation});
  }
  return found;
}

double link_with_rest(const Branch& inner, const Branch& outer) {
  const Index first =
      std::find(outer.members.begin(), outer.members.end(), inner.members[0]) -
      outer.members.begin();
  const double own = inner.totals.sum();
  const double across =
      outer.totals.segment(first, inner.totals.size()).sum() - own;
  const double rest = outer.group.size - inner.group.size;
  const double among_rest =
      (outer.totals.sum() - own - 2 * across) / (rest * (rest - 1));
  return across / (inner.group.size * rest) /
         std::sqrt(inner.group.correlation * among_rest);
}

}  // namespace covclust
