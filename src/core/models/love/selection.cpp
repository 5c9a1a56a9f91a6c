#include "core/models/love/selection.h"

#include <cmath>
#include <numeric>
#include <utility>

#include "core/linalg/product.h"
#include "core/linalg/simd/kernels.h"

namespace covclust {
namespace {

// "Small beside the largest". A variable spread evenly over many clusters keeps
// all its loadings, however small each is.
constexpr double kMinorShare = 0.4;

// The loadings of one row. Setting one to 0 conditions the others on that,
// which is a step of a pivoted Cholesky factorisation of their covariance. Only
// the pivot's column and the diagonal are ever formed.
class Row {
 public:
  // `spread` has rows of zeros that fill its last cache line.
  Row(const Matrix& spread, const simd::Kernels& kernels)
      : spread_(spread),
        kernels_(kernels),
        columns_(spread.rows(), spread.cols()),
        weights_(spread.cols()) {}

  // Returns the row's cost.
  double eliminate(
      const Eigen::Ref<const Vector, 0, Eigen::InnerStride<>>& loadings,
      double variance, const SelectionRule& rule) {
    const Index k = loadings.size();
    b_ = loadings;
    v_ = spread_.diagonal();
    kept_.resize(k);
    std::iota(kept_.begin(), kept_.end(), 0);
    double cost = 0;
    while (!kept_.empty()) {
      const auto statistic = [&](Index a) { return square(b_[a]) / v_[a]; };
      auto place = least_by(statistic);
      if (statistic(*place) >= rule.least_statistic * variance) {
        const auto size = [&](Index a) { return std::abs(b_[a]); };
        const double largest =
            size(*least_by([&](Index a) { return -size(a); }));
        place = least_by(size);
        if (size(*place) >= std::min(rule.least_size, kMinorShare * largest))
          break;
      }
      cost += statistic(*place) / variance;
      drop(*place, k - static_cast<Index>(kept_.size()));
      *place = kept_.back();
      kept_.pop_back();
    }
    return cost + rule.least_statistic * static_cast<double>(kept_.size());
  }

  void write(Index row, Matrix& out) const {
    for (const Index a : kept_) out(row, a) = b_[a];
  }

 private:
  template <typename Key>
  Indices::iterator least_by(const Key& key) {
    auto best = kept_.begin();
    double least = HUGE_VAL;
    for (auto place = kept_.begin(); place != kept_.end(); ++place) {
      const double value = key(*place);
      best = value < least ? place : best;
      least = std::min(least, value);
    }
    return best;
  }

  void drop(Index a, Index dropped) {
    auto link = columns_.col(dropped);
    link = spread_.col(a);
    weights_.head(dropped) = -columns_.row(a).head(dropped);
    kernels_.add_columns(columns_.data(), columns_.rows(), weights_.data(),
                         dropped, columns_.rows(), link.data());
    const double scale = 1 / std::sqrt(v_[a]);
    link *= scale;
    b_ -= (b_[a] * scale) * link.head(b_.size());
    v_ -= link.head(b_.size()).cwiseAbs2();
  }

  const Matrix& spread_;
  const simd::Kernels& kernels_;
  Matrix columns_;  // of the Cholesky factor
  Vector weights_;
  Vector b_;
  Vector v_;  // the variances of b_, in units of the row's
  Indices kept_;
};

}  // namespace

Selection select_loadings(const NoisyLoadings& l, const Matrix& rotation,
                          const SelectionRule& rule, Runtime& runtime) {
  const Index p = l.values.rows();
  const Index k = rotation.cols();
  const Matrix rotated = product(l.values, rotation, runtime);
  Matrix spread =
      Matrix::Zero(piece_count(k, simd::kCacheLine) * simd::kCacheLine, k);
  spread.topRows(k) =
      crossprod(rotation, product(l.spread, rotation, runtime), runtime);
  Matrix selected = Matrix::Zero(p, k);
  Vector costs(p);
  runtime.parallel_ranges(p, k * k * (4 + k / 8), [&](Range some) {
    Row row(spread, runtime.kernels());
    for (Index j = some.first; j < some.end(); ++j) {
      costs[j] =
          row.eliminate(rotated.row(j).transpose(), l.variances[j], rule);
      row.write(j, selected);
    }
  });
  return {std::move(selected), costs.sum()};
}

}  // namespace covclust
