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

// Eigenpairs tracked beyond the rank of B, so that the rank can grow.
constexpr Index kSpare = 3;

// The matrix changes little from step to step, so one Krylov step after the
// warm start mostly keeps up with it. An eigenvalue that rises from the bulk
// takes more to find, and so does a bound.
constexpr double kEigenTolerance = 1e-11;
constexpr int kTrackingSteps = 2;
constexpr int kThoroughSteps = 10;
constexpr int kEstimateSteps = 4;
constexpr int kProofSteps = 25;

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
      // This gives W / rho and B about the same size.
      rho_(centred_norm(copy_of(w, runtime)) /
           std::sqrt(static_cast<double>(start.sizes.size()))),
      state_(std::move(m)),
      work_(allocate(w.rows(), w.cols())) {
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

// Keeps the eigenvalues above a shift, and computes more until one is below it.
void Admm::project(int steps) {
  runtime_.parallel_columns(work_, [&](Index j) {
    work_.col(j) = state_.col(j).cwiseAbs() + w_.col(j) / rho_;
  });
  const SymmetricOperator target = restricted_operator(work_, runtime_);
  Index count = factor_.cols() + kSpare;
  Index rank = 0;
  double shift = 0;
  for (;; count += count / 2) {
    pairs_ =
        leading_eigenpairs(target, std::min(count, target.size), pairs_.vectors,
                           {kEigenTolerance, steps}, runtime_);
    shift = rule_.penalty ? *rule_.penalty / rho_
                          : simplex_shift(pairs_.values, rule_.k - 1);
    rank = (pairs_.values.array() > shift).count();
    if (rank < pairs_.values.size() || count >= target.size) break;
  }
  const Vector roots = (pairs_.values.head(rank).array() - shift).sqrt();
  factor_ = from_complement(pairs_.vectors.leftCols(rank) * roots.asDiagonal());
  b_ = tcrossprod(factor_, factor_, runtime_);
  b_.array() += 1 / static_cast<double>(b_.rows());
}

void Admm::step(bool thorough) {
  project(thorough ? kThoroughSteps : kTrackingSteps);
  primal_residual_ = dual_residual_ = 0;
  Eigen::ArrayXd before(b_.rows());
  for (Index j = 0; j < b_.cols(); ++j) {
    runtime_.checkpoint();
    auto state = state_.col(j).array();
    before = state.max(0);
    state += kRelaxation * (b_.col(j).array() - before);
    primal_residual_ += (b_.col(j).array() - state.max(0)).square().sum();
    dual_residual_ += (state.max(0) - before).square().sum();
  }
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
  rho_ *= factor;
  state_ = state_.cwiseMax(0.0) + state_.cwiseMin(0.0) / factor;
}

double Admm::value() const {
  return w_.cwiseProduct(b_).sum() - rule_.charge(b_.trace()) -
         rho_ * state_.cwiseMin(0.0).cwiseProduct(b_.cwiseMin(0.0)).sum();
}

double Admm::violation() const { return b_.cwiseMin(0.0).norm() / b_.norm(); }

// At the optimum W + N has the eigenvectors of B, so those are the start.
void Admm::update_dual_pairs(int steps) {
  work_ = w_ - rho_ * state_.cwiseMin(0.0);
  dual_pairs_ = leading_eigenpairs(restricted_operator(work_, runtime_),
                                   pairs_.values.size(), pairs_.vectors,
                                   {kEigenTolerance, steps}, runtime_);
}

double Admm::estimated_bound() {
  update_dual_pairs(kEstimateSteps);
  return bound_from_eigenvalues(work_, dual_pairs_.values, rule_);
}

// The margin starts at the least error that the residuals suggest, and grows
// until it is proven.
double Admm::valid_bound() {
  update_dual_pairs(kProofSteps);
  const double level =
      rule_.penalty ? *rule_.penalty : dual_pairs_.values[rule_.k - 2];
  const Matrix residuals =
      restricted_operator(work_, runtime_).times(dual_pairs_.vectors) -
      dual_pairs_.vectors * dual_pairs_.values.asDiagonal();
  const Index used = (dual_pairs_.values.array() >= level).count();
  const double size = work_.norm() + std::numeric_limits<double>::min();
  double margin =
      residuals.leftCols(used).squaredNorm() / size + kNormRounding * size;
  for (;; margin *= 4) {
    const std::optional<double> bound = proven_bound(
        copy_of(work_, runtime_), dual_pairs_, level, margin, rule_, runtime_);
    if (bound) return *bound;
  }
}

}  // namespace covclust
