#include "core/models/love/selection.h"

#include <cmath>
#include <numeric>
#include <utility>

#include "core/linalg/product.h"

namespace covclust {
namespace {

// "Small beside the largest". A variable spread evenly over many clusters keeps
// all its loadings, however small each is.
constexpr double kMinorShare = 0.4;

// The loadings of one row that are still in, with their covariance. They occupy
// the first `size_` places.
class Row {
 public:
  void reset(const Vector& loadings, const Matrix& spread, double variance) {
    size_ = loadings.size();
    b_ = loadings;
    v_ = variance * spread;
    factors_.resize(size_);
    std::iota(factors_.begin(), factors_.end(), 0);
  }

  // Returns the row's cost.
  double eliminate(const SelectionRule& rule) {
    double cost = 0;
    while (size_ > 0) {
      Index place = 0;
      const auto statistics =
          b_.head(size_).array().square() / v_.diagonal().head(size_).array();
      if (statistics.minCoeff(&place) >= rule.least_statistic) {
        const auto sizes = b_.head(size_).cwiseAbs();
        const double floor =
            std::min(rule.least_size, kMinorShare * sizes.maxCoeff());
        if (sizes.minCoeff(&place) >= floor) break;
      }
      cost += statistics[place];
      drop(place);
    }
    return cost + rule.least_statistic * static_cast<double>(size_);
  }

  void write(Index row, Matrix& out) const {
    for (Index i = 0; i < size_; ++i) out(row, factors_[i]) = b_[i];
  }

 private:
  // Moves a loading to the end, and conditions the others on its being 0.
  void drop(Index place) {
    const Index last = --size_;
    std::swap(b_[place], b_[last]);
    std::swap(factors_[place], factors_[last]);
    v_.col(place).head(last + 1).swap(v_.col(last).head(last + 1));
    v_.row(place).head(last + 1).swap(v_.row(last).head(last + 1));
    const auto link = v_.col(last).head(last);
    const double precision = 1 / v_(last, last);
    b_.head(last) -= (b_[last] * precision) * link;
    for (Index j = 0; j < last; ++j) {
      v_.col(j).head(last) -= (link[j] * precision) * link;
    }
  }

  Index size_ = 0;
  Vector b_;
  Matrix v_;
  std::vector<Index> factors_;
};

}  // namespace

Selection select_loadings(const NoisyLoadings& l, const Matrix& rotation,
                          const SelectionRule& rule, Runtime& runtime) {
  const Index p = l.values.rows();
  const Index k = rotation.cols();
  const Matrix rotated = product(l.values, rotation, runtime);
  const Matrix spread =
      crossprod(rotation, product(l.spread, rotation, runtime), runtime);
  Matrix selected = Matrix::Zero(p, k);
  Vector costs(p);
  runtime.parallel_ranges(p, k * k * k / 3, [&](Range some) {
    Row row;
    for (Index j = some.first; j < some.end(); ++j) {
      row.reset(rotated.row(j), spread, l.variances[j]);
      costs[j] = row.eliminate(rule);
      row.write(j, selected);
    }
  });
  return {std::move(selected), costs.sum()};
}

}  // namespace covclust
