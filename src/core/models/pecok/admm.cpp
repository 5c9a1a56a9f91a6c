#include "core/models/pecok/admm.h"

#include <cmath>
#include <limits>
#include <utility>

#include "core/base/storage.h"
#include "core/linalg/product.h"
#include "core/models/pecok/complement.h"

namespace covclust {
namespace {

constexpr double kRelaxation = 1.6;

// Relative to the norm of a matrix.
constexpr double kNormRounding = 1e-12;

// Eigenpairs tracked beyond the rank of B: a few, and a share of that rank. One
// that rises from the bulk unseen lets the multipliers drift far off.
constexpr Index kSpare = 8;
constexpr double kSpareShare = 0.25;

// Krylov steps for accurate eigenpairs, for a bound, and for the least
// eigenvalue, which is needed only roughly and now and then.
constexpr double kEigenTolerance = 1e-11;
constexpr int kThoroughSteps = 10;
constexpr int kProofSteps = 25;
constexpr int kLowestSteps = 3;
constexpr int kLowestEvery = 10;

// The step size changes when one residual is this many times the other.
constexpr double kImbalance = 3;
constexpr double kAdjustment = 1.5;

// The shift after which the positive values sum to `total`.
double simplex_shift(const Vector& falling, double total) {
  double sum = 0;
  double shift = 0;
  for (Index j = 0; j < falling.size() && (j == 0 || falling[j] > shift); ++j) {
    sum += falling[j];
    shift = (sum - total) / static_cast<double>(j + 1);
  }
  return shift;
}

// The size of W on the complement, kept away from 0.
double centred_norm(Matrix w) {
  const double rounding =
      kNormRounding * w.norm() + std::numeric_limits<double>::min();
  return std::max(restrict_in_place(w).norm(), rounding);
}

}  // namespace

Admm::Admm(const MatrixView& w, const PartitionSums& start, Matrix m,
           const TraceRule& rule, Runtime& runtime)
    : w_(w),
      rule_(rule),
      runtime_(runtime),
      // This makes W / rho about half the size of B.
      rho_(2 * centred_norm(copy_of(w, runtime)) /
           std::sqrt(static_cast<double>(start.sizes.size()))),
      state_(std::move(m)),
      work_(allocate(w.rows(), w.cols())),
      mean_b_(copy_of(w, runtime)),
      mean_m_(copy_of(w, runtime)) {
  Matrix indicators = Matrix::Zero(w.rows(), start.sizes.size());
  for (Index b = 0; b < w.cols(); ++b) {
    runtime.checkpoint();
    const int k = start.labels[b];
    indicators(b, k) = 1;
    for (Index a = 0; a < w.rows(); ++a) {
      state_(a, b) = start.labels[a] == k ? 1 / start.sizes[k]
                                          : (w(a, b) - state_(a, b)) / rho_;
    }
  }
  factor_ = indicators.rightCols(indicators.cols() - 1);
  pairs_.vectors = to_complement(factor_);
}

// The projection keeps what the eigenvalues have above this.
double Admm::shift() const {
  return rule_.penalty ? *rule_.penalty / rho_
                       : simplex_shift(pairs_.values, rule_.k - 1);
}

Index Admm::rank() const { return (pairs_.values.array() > shift()).count(); }

void Admm::update_pairs(bool thorough) {
  runtime_.parallel_columns(work_, [&](Index j) {
    work_.col(j) = state_.col(j).cwiseAbs() + w_.col(j) / rho_;
  });
  const SymmetricOperator target = restricted_operator(work_, runtime_);
  if (steps_ % kLowestEvery == 0) {
    const auto negated = [&](const MatrixView& v) { return target.times(-v); };
    lowest_ = leading_eigenpairs({target.size, negated}, 1, lowest_.vectors,
                                 {kEigenTolerance, kLowestSteps}, runtime_);
  }
  const auto with_spare = [&](Index count) {
    const auto share =
        static_cast<Index>(kSpareShare * static_cast<double>(count));
    return std::min(count + share + kSpare, target.size);
  };
  Index count = with_spare(std::max<Index>(factor_.cols(), rule_.k - 1));
  if (!thorough) {
    pairs_ = follow_eigenpairs(target, count, pairs_.vectors,
                               -lowest_.values[0], runtime_);
    return;
  }
  for (;; count = with_spare(count)) {
    pairs_ = leading_eigenpairs(target, count, pairs_.vectors,
                                {kEigenTolerance, kThoroughSteps}, runtime_);
    if (rank() < count || count == target.size) return;
  }
}

void Admm::step(bool thorough) {
  update_pairs(thorough || steps_ == 0);
  ++steps_;
  const Vector roots = (pairs_.values.head(rank()).array() - shift()).sqrt();
  factor_ = from_complement(pairs_.vectors.leftCols(roots.size()) *
                            roots.asDiagonal());
  b_ = tcrossprod(factor_, runtime_);
  Vector primal(b_.cols());
  Vector dual(b_.cols());
  runtime_.parallel_columns(b_, [&](Index j) {
    auto b = b_.col(j).array();
    auto state = state_.col(j).array();
    const Eigen::ArrayXd before = state.max(0);
    b += 1 / static_cast<double>(b.size());
    state += kRelaxation * (b - before);
    primal[j] = (b - state.max(0)).square().sum();
    dual[j] = (state.max(0) - before).square().sum();
  });
  primal_residual_ = primal.sum();
  dual_residual_ = dual.sum();
}

// Compares each residual with the size of its own variable, B or N / rho. That
// also stops rho from running away once the residuals are mere rounding.
void Admm::balance() {
  const double primal =
      std::sqrt(primal_residual_) * state_.cwiseMin(0.0).norm();
  const double dual = std::sqrt(dual_residual_) * b_.norm();
  const double factor = primal > kImbalance * dual   ? kAdjustment
                        : dual > kImbalance * primal ? 1 / kAdjustment
                                                     : 1;
  if (factor == 1) return;
  rho_ *= factor;
  state_ = state_.cwiseMax(0.0) + state_.cwiseMin(0.0) / factor;
}

void Admm::average(double share) {
  runtime_.parallel_columns(b_, [&](Index j) {
    mean_b_.col(j) = (1 - share) * mean_b_.col(j) + share * b_.col(j);
    mean_m_.col(j) = (1 - share) * mean_m_.col(j) +
                     share * (w_.col(j) - rho_ * state_.col(j).cwiseMin(0.0));
  });
}

double Admm::value() const {
  return w_.cwiseProduct(mean_b_).sum() - rule_.charge(mean_b_.trace()) +
         (mean_m_ - w_).cwiseProduct(mean_b_.cwiseMin(0.0)).sum();
}

double Admm::violation() const {
  return mean_b_.cwiseMin(0.0).norm() / mean_b_.norm();
}

// At the optimum W + N has the eigenvectors of B, so it is seen through those.
double Admm::estimated_bound() const {
  const Matrix images =
      restricted_operator(mean_m_, runtime_).times(pairs_.vectors);
  const Matrix seen = crossprod(pairs_.vectors, images, runtime_);
  return bound_from_eigenvalues(mean_m_, symmetric_eigenvalues(seen, runtime_),
                                rule_);
}

// The margin starts at the least error that the residuals suggest, and grows
// until it is proven.
double Admm::valid_bound() const {
  const SymmetricOperator m = restricted_operator(mean_m_, runtime_);
  const Eigenpairs pairs =
      leading_eigenpairs(m, pairs_.values.size(), pairs_.vectors,
                         {kEigenTolerance, kProofSteps}, runtime_);
  const double level =
      rule_.penalty ? *rule_.penalty : pairs.values[rule_.k - 2];
  const Matrix residuals =
      m.times(pairs.vectors) - pairs.vectors * pairs.values.asDiagonal();
  const Index used = (pairs.values.array() >= level).count();
  const double size = mean_m_.norm() + std::numeric_limits<double>::min();
  double margin =
      residuals.leftCols(used).squaredNorm() / size + kNormRounding * size;
  for (;; margin *= 4) {
    const std::optional<double> bound = proven_bound(
        copy_of(mean_m_, runtime_), pairs, level, margin, rule_, runtime_);
    if (bound) return *bound;
  }
}

}  // namespace covclust
