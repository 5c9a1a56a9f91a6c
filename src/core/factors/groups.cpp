#include "core/factors/groups.h"

#include <cmath>

#include "core/cluster/directions.h"
#include "core/factors/refine.h"
#include "core/linalg/simd/kernels.h"

namespace covclust {
namespace {

constexpr int kMaxSweeps = 20;

// Smaller gains are rounding, and could cycle.
constexpr double kLeastGain = 1e-14;

// Assigns every item. `weights` sum to 1, and no group falls below its least
// size. Returns the weight within the groups.
double move_items(const Matrix& weights, const Vector& degrees, Labels& labels,
                  Runtime& runtime) {
  Vector sizes = cluster_sizes(labels);
  Vector totals = cluster_sums(labels, degrees);
  Matrix links = Matrix::Zero(weights.rows(), sizes.size());
  const auto add_links = [&](Index a, double sign) {
    runtime.kernels().add_scaled(sign, weights.col(a).data(), weights.rows(),
                                 links.col(labels[a]).data());
  };
  for (Index a = 0; a < labels.size(); ++a) {
    if (labels[a] != kUnassigned) add_links(a, 1);
  }
  const auto count_in = [&](Index a, double sign) {
    if (labels[a] == kUnassigned) return;
    sizes[labels[a]] += sign;
    totals[labels[a]] += sign * degrees[a];
    add_links(a, sign);
  };
  Vector gains;
  bool moved = true;
  for (int sweep = 0; moved && sweep < kMaxSweeps; ++sweep) {
    runtime.checkpoint();
    moved = false;
    for (Index a = 0; a < labels.size(); ++a) {
      const int from = labels[a];
      if (from != kUnassigned && sizes[from] <= kMinClusterSize) continue;
      gains = links.row(a).transpose() - degrees[a] * totals;
      if (from != kUnassigned) gains[from] += square(degrees[a]) + kLeastGain;
      int to = 0;
      gains.maxCoeff(&to);
      if (to == from) continue;
      count_in(a, -1);
      labels[a] = to;
      count_in(a, 1);
      moved = true;
    }
  }
  double within = 0;
  for (Index a = 0; a < labels.size(); ++a) within += links(a, labels[a]);
  return within;
}

}  // namespace

Groupings group_seeds(const Tempered& tempered, const Indices& seeds,
                      const std::vector<int>& counts, Runtime& runtime) {
  const auto tried = static_cast<Index>(counts.size());
  const Matrix points = take_rows(tempered.components(), seeds);
  Matrix weights = tempered.among(seeds, runtime).cwiseAbs2();
  if (const double total = weights.sum(); total > 0) weights /= total;
  const Vector degrees = weights.colwise().sum();
  Groupings groupings{Eigen::MatrixXi::Constant(tempered.moments().variables(),
                                                tried, kUnassigned),
                      Vector(tried), Vector(tried)};
  runtime.parallel_for(tried, [&](Index t) {
    const Index width = std::min<Index>(counts[t], points.cols());
    Labels labels =
        cut_directions(points.leftCols(width), counts[t], Linkage::kAverage,
                       tempered.signed_loadings(), runtime);
    groupings.within[t] = move_items(weights, degrees, labels, runtime);
    groupings.expected[t] = cluster_sums(labels, degrees).squaredNorm();
    for (Index i = 0; i < labels.size(); ++i) {
      groupings.labels(seeds[i], t) = labels[i];
    }
  });
  return groupings;
}

}  // namespace covclust
