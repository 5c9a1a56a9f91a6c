#include "core/search/isolation.h"

#include <cmath>

namespace covclust {
namespace {

// Fisher's z for the correlation with a sum of `size` variables that correlate
// at `within`, given the mean correlation `with` each.
double with_sum(double with, double size, double within) {
  const double r = with * size / std::sqrt(size + size * (size - 1) * within);
  return std::atanh(std::min(r, 1 - 1e-9));
}

// `sums` has each variable's total correlation with the `members`.
double closest_outsiders(Eigen::VectorXf sums, const Indices& members) {
  const auto size = static_cast<Index>(members.size());
  const Index count = std::min(size, sums.size() - size);
  if (count == 0) return 0;
  for (const Index a : members) sums[a] = -1;
  std::nth_element(sums.data(), sums.data() + count, sums.data() + sums.size(),
                   std::greater<>());
  return sums.head(count).cast<double>().mean() / static_cast<double>(size);
}

}  // namespace

Vector isolation(const Branches& branches, Eigen::MatrixXf sizes,
                 const std::function<bool(Index)>& wanted, Runtime& runtime) {
  const Eigen::MatrixXi& merges = branches.tree.merges;
  Vector found = Vector::Zero(merges.rows());
  // A branch keeps its sums in the column of one of its leaves.
  Indices columns(merges.rows());
  const auto column = [&](int node) {
    return node < 0 ? Index{-node - 1} : columns[node - 1];
  };
  for (Index m = 0; m < merges.rows(); ++m) {
    runtime.checkpoint();
    columns[m] = column(merges(m, 0));
    sizes.col(columns[m]) += sizes.col(column(merges(m, 1)));
    if (!wanted(m)) continue;
    const double size = branches.groups[m].size;
    const double within = branches.groups[m].correlation;
    const double outside = closest_outsiders(sizes.col(columns[m]),
                                             branch_leaves(branches.tree, m));
    found[m] = (1 - with_sum(outside, size, within) /
                        with_sum(within, size - 1, within)) *
               (size - 1) / size;
  }
  return found;
}

Indices branch_leaves(const Tree& tree, Index merge) {
  Indices leaves;
  for (Indices open{merge + 1}; !open.empty();) {
    const Index node = open.back();
    open.pop_back();
    if (node < 0) {
      leaves.push_back(-node - 1);
    } else {
      open.insert(open.end(),
                  {tree.merges(node - 1, 0), tree.merges(node - 1, 1)});
    }
  }
  return leaves;
}

}  // namespace covclust
