#include "core/models/love/pure_variables.h"

#include <cmath>

#include "core/base/partition.h"

namespace covclust {
namespace {

// Lets entries that are equal but for rounding pass at delta = 0.
constexpr double kCovarianceRounding = 1e-12;

class RowMaxima {
 public:
  RowMaxima(const MatrixView& s, double least_correlation, Runtime& runtime)
      : s_(s),
        sd_(s.diagonal().cwiseSqrt()),
        largest_(s.cols()),
        partner_sd_(s.cols()),
        correlated_(s.cols()) {
    for (Index i = 0; i < s.cols(); ++i) {
      runtime.checkpoint();
      Vector sizes = s.col(i).cwiseAbs();
      sizes[i] = -1;
      Index partner = 0;
      largest_[i] = sizes.maxCoeff(&partner);
      partner_sd_[i] = sd_[partner];
      correlated_[i] =
          (sizes.array() > least_correlation * sd_[i] * sd_.array()).any();
      if (correlated_[i]) order_.push_back(i);
    }
    std::stable_sort(order_.begin(), order_.end(), [&](Index a, Index b) {
      return largest_[a] > largest_[b];
    });
  }

  // The variables that may be pure, by falling row maximum M_i.
  const std::vector<Index>& order() const { return order_; }

  // Variable i and the set S_i, if each of those also has its maximum at i;
  // otherwise nothing.
  std::vector<Index> pure_group(Index i, double delta) const {
    std::vector<Index> group{i};
    for (Index l = 0; l < s_.cols(); ++l) {
      const double size = std::abs(s_(l, i));
      if (l == i || !attains_maximum(i, l, size, delta)) continue;
      if (!attains_maximum(l, i, size, delta)) return {};
      if (correlated_[l]) group.push_back(l);
    }
    return group;
  }

 private:
  bool attains_maximum(Index row, Index column, double size,
                       double delta) const {
    return largest_[row] - size <= (delta + kCovarianceRounding) * sd_[row] *
                                       (partner_sd_[row] + sd_[column]);
  }

  MatrixView s_;
  Vector sd_;
  Vector largest_;
  Vector partner_sd_;
  std::vector<bool> correlated_;
  std::vector<Index> order_;
};

// A group that meets earlier ones leaves the first of them with only what they
// share. Otherwise it is new.
void merge_group(const std::vector<Index>& group, Labels& labels, int& count) {
  int met = count;
  for (const Index i : group) {
    if (labels[i] != kUnassigned) met = std::min(met, labels[i]);
  }
  std::vector<Index> kept;
  for (const Index i : group) {
    if (met == count || labels[i] == met) kept.push_back(i);
  }
  labels = (labels.array() == met).select(kUnassigned, labels);
  for (const Index i : kept) labels[i] = met;
  if (met == count) ++count;
}

}  // namespace

Eigen::MatrixXi find_pure_variables(const MatrixView& s,
                                    const VectorView& deltas,
                                    double least_correlation,
                                    Runtime& runtime) {
  const RowMaxima rows(s, least_correlation, runtime);
  Eigen::MatrixXi partitions(s.cols(), deltas.size());
  runtime.parallel_for(deltas.size(), [&](Index d) {
    Labels labels = Labels::Constant(s.cols(), kUnassigned);
    int count = 0;
    for (const Index i : rows.order()) {
      runtime.checkpoint();
      const std::vector<Index> group = rows.pure_group(i, deltas[d]);
      if (!group.empty()) merge_group(group, labels, count);
    }
    drop_small_clusters(labels, 2);
    partitions.col(d) = labels;
  });
  return partitions;
}

}  // namespace covclust
