#include "core/models/pecok/local_search.h"

#include "core/base/partition.h"

namespace covclust {
namespace {

// Gains below this share of the largest variance are rounding, and could cycle.
constexpr double kLeastGainShare = 1e-11;
constexpr int kMaxSweeps = 200;

// Returns whether the variable moved.
bool move_to_best(const MatrixView& w, Index a, double least_gain,
                  PartitionSums& sums) {
  const int from = sums.labels[a];
  if (sums.sizes[from] < 2) return false;
  const double left =
      sums.within[from] - 2 * sums.to_cluster(a, from) + w(a, a);
  const auto joined = [&](int k) {
    return sums.within[k] + 2 * sums.to_cluster(a, k) + w(a, a);
  };
  const auto change = [&](int k, double within, double growth) {
    return within / (sums.sizes[k] + growth) - sums.within[k] / sums.sizes[k];
  };
  int to = from;
  double best = least_gain - change(from, left, -1);
  for (int k = 0; k < sums.sizes.size(); ++k) {
    if (k == from || change(k, joined(k), 1) <= best) continue;
    best = change(k, joined(k), 1);
    to = k;
  }
  if (to == from) return false;
  sums.within[from] = left;
  sums.within[to] = joined(to);
  --sums.sizes[from];
  ++sums.sizes[to];
  sums.to_cluster.col(from) -= w.col(a);
  sums.to_cluster.col(to) += w.col(a);
  sums.labels[a] = to;
  return true;
}

}  // namespace

PartitionSums::PartitionSums(const MatrixView& w, const Labels& partition)
    : labels(partition),
      sizes(cluster_sizes(partition)),
      to_cluster(Matrix::Zero(w.rows(), sizes.size())),
      within(Vector::Zero(sizes.size())) {
  for (Index a = 0; a < w.cols(); ++a) to_cluster.col(labels[a]) += w.col(a);
  for (Index a = 0; a < w.cols(); ++a) {
    within[labels[a]] += to_cluster(a, labels[a]);
  }
}

PartitionSums improve_partition(const MatrixView& w, const Labels& start,
                                Runtime& runtime) {
  PartitionSums sums(w, start);
  const double least_gain =
      kLeastGainShare * w.diagonal().cwiseAbs().maxCoeff();
  bool moved = true;
  for (int sweep = 0; moved && sweep < kMaxSweeps; ++sweep) {
    runtime.checkpoint();
    moved = false;
    for (Index a = 0; a < w.cols(); ++a) {
      moved = move_to_best(w, a, least_gain, sums) || moved;
    }
  }
  return sums;
}

void squared_distances(const MatrixView& w, PairTable<double> out,
                       Runtime& runtime) {
  const Vector diagonal = w.diagonal();
  for (Index a = 0; a < out.items; ++a) {
    runtime.checkpoint();
    for (Index b = a + 1; b < out.items; ++b) {
      out(a, b) = diagonal[a] + diagonal[b] - 2 * w(b, a);
    }
  }
  Eigen::Map<Vector> all(out.data, out.size());
  all.array() -= std::min(all.minCoeff(), 0.0);
}

}  // namespace covclust
