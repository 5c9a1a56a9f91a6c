#include "core/search/groups.h"

#include <cmath>

#include "core/cluster/directions.h"
#include "core/linalg/simd/kernels.h"
#include "core/search/refine.h"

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

Grouper::Grouper(const Tempered& tempered, const Indices& seeds,
                 Runtime& runtime)
    : tempered_(tempered),
      seeds_(seeds),
      runtime_(runtime),
      points_(take_rows(tempered.components(), seeds)),
      weights_(tempered.among(seeds, runtime).cwiseAbs2()) {
  if (const double total = weights_.sum(); total > 0) weights_ /= total;
  degrees_ = weights_.colwise().sum();
}

std::vector<Grouping> Grouper::group(const std::vector<int>& counts) const {
  std::vector<Grouping> groupings(counts.size());
  runtime_.parallel_for(static_cast<Index>(counts.size()), [&](Index t) {
    const Index width = std::min<Index>(counts[t], points_.cols());
    Labels labels =
        cut_directions(points_.leftCols(width), counts[t], Linkage::kAverage,
                       tempered_.signed_loadings(), runtime_);
    const double within = move_items(weights_, degrees_, labels, runtime_);
    groupings[t] = {
        spread_labels(labels, seeds_, tempered_.moments().variables()),
        cluster_count(labels), within,
        cluster_sums(labels, degrees_).squaredNorm()};
  });
  return groupings;
}

}  // namespace covclust
