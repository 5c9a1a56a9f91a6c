#include "core/factors/modules.h"

#include <cmath>
#include <utility>

#include "core/cluster/linkage.h"

namespace covclust {
namespace {

// Two variables can be near copies; it takes three to show a common factor.
constexpr double kLeastSize = 3;

// Keeps the likelihood of identical variables finite.
constexpr double kMostCorrelation = 1 - 1e-9;

Tree average_tree(Matrix sizes, Runtime& runtime) {
  sizes = 1 - sizes.array();
  return build_tree(std::move(sizes), Linkage::kAverage, runtime);
}

Labels tight_branches(const Tree& tree, double variables,
                      const ModuleOptions& options) {
  // The leaves under each merge, and the sum of their correlations.
  Vector sizes(tree.heights.size());
  Vector sums(tree.heights.size());
  for (Index m = 0; m < sizes.size(); ++m) {
    const auto of_part = [&](const Vector& values, int side, double of_leaf) {
      const int part = tree.merges(m, side);
      return part < 0 ? of_leaf : values[part - 1];
    };
    sizes[m] = of_part(sizes, 0, 1) + of_part(sizes, 1, 1);
    sums[m] =
        of_part(sums, 0, 0) + of_part(sums, 1, 0) +
        (1 - tree.heights[m]) * of_part(sizes, 0, 1) * of_part(sizes, 1, 1);
  }
  const double least_link = std::tanh(options.least_link * options.spread);
  return highest_clusters(tree, [&](Index m) {
    const double mean = 2 * sums[m] / (sizes[m] * (sizes[m] - 1));
    return sizes[m] >= kLeastSize && 1 - tree.heights[m] > least_link &&
           module_evidence(sizes[m], mean, 1 / square(options.spread),
                           variables) > options.least_evidence;
  });
}

}  // namespace

double module_evidence(double size, double correlation, double samples,
                       double variables) {
  const double r = std::clamp(correlation, 0.0, kMostCorrelation);
  const double log_determinant =
      (size - 1) * std::log1p(-r) + std::log1p((size - 1) * r);
  // The usual bound, (e p / m)^m, on the binomial coefficient.
  return -samples / 2 * log_determinant /
         (size * (1 + std::log(variables / size)));
}

Labels find_modules(const Tempered& tempered, const Neighbours& neighbours,
                    const ModuleOptions& options, Runtime& runtime) {
  const Index p = tempered.moments().variables();
  const std::vector<Indices> blocks =
      neighbourhoods(neighbours, options.most_in_tree);
  std::vector<Labels> found(blocks.size());
  runtime.parallel_for(static_cast<Index>(blocks.size()), [&](Index b) {
    if (static_cast<double>(blocks[b].size()) < kLeastSize) return;
    found[b] = tight_branches(
        average_tree(tempered.among(blocks[b], runtime), runtime),
        static_cast<double>(p), options);
  });
  Labels labels = Labels::Constant(p, kUnassigned);
  int modules = 0;
  for (std::size_t b = 0; b < blocks.size(); ++b) {
    for (Index i = 0; i < found[b].size(); ++i) {
      if (found[b][i] != kUnassigned)
        labels[blocks[b][i]] = modules + found[b][i];
    }
    modules += cluster_count(found[b]);
  }
  return labels;
}

}  // namespace covclust
