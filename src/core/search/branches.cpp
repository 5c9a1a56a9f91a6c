#include "core/search/branches.h"

#include <cmath>
#include <utility>

namespace covclust {
namespace {

// The median size of a standard normal number.
constexpr double kMedianSize = 0.6745;

// So many correlations give their median to half a percent.
constexpr Index kPairsForSpread = 100000;

}  // namespace

double likelihood_ratio(const VariableSet& group, double spread,
                        double most_correlation) {
  const double r = std::clamp(group.correlation, 0.0, most_correlation);
  const double others = group.size - 1;
  return -(others * std::log1p(-r) + std::log1p(others * r)) /
         (2 * square(spread));
}

// The usual bound, (e p / m)^m, on the binomial coefficient.
double picking_cost(const VariableSet& group, double variables) {
  return group.size * (1 + std::log(variables / group.size));
}

Branches grow_branches(Matrix sizes, const VectorView& spikiness,
                       Runtime& runtime) {
  sizes = 1 - sizes.array();
  Branches branches{build_tree(std::move(sizes), Linkage::kAverage, runtime),
                    {}};
  const auto pairs = [](double size) { return size * (size - 1) / 2; };
  for (Index m = 0; m < branches.tree.merges.rows(); ++m) {
    const auto part = [&](int side) {
      const int node = branches.tree.merges(m, side);
      return node < 0 ? VariableSet{1, 0, spikiness[-node - 1]}
                      : branches.groups[node - 1];
    };
    const VariableSet a = part(0);
    const VariableSet b = part(1);
    const double size = a.size + b.size;
    const double sum = a.correlation * pairs(a.size) +
                       b.correlation * pairs(b.size) +
                       branches.link(m) * a.size * b.size;
    branches.groups.push_back(
        {size, sum / pairs(size),
         (a.spikiness * a.size + b.spikiness * b.size) / size});
  }
  return branches;
}

double chance_spread(const MatrixView& sizes, double degrees) {
  const Index step = 1 + sizes.size() / 2 / kPairsForSpread;
  std::vector<double> some;
  for (Index j = 0; j < sizes.cols(); ++j) {
    for (Index i = j + 1; i < sizes.rows(); i += step) {
      if (sizes(i, j) > 0) some.push_back(sizes(i, j));
    }
  }
  const double independent = 1 / std::sqrt(degrees);
  if (some.empty()) return independent;
  const auto middle = some.begin() + static_cast<Index>(some.size() / 2);
  std::nth_element(some.begin(), middle, some.end());
  return std::max(*middle / kMedianSize, independent);
}

}  // namespace covclust
