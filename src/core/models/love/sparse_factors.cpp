#include "core/models/love/sparse_factors.h"

#include <cmath>
#include <functional>
#include <numeric>
#include <optional>
#include <stdexcept>

#include "core/factors/factor_analysis.h"
#include "core/linalg/decompositions.h"
#include "core/linalg/product.h"
#include "core/linalg/spanning_rows.h"
#include "core/models/love/rotation.h"

namespace covclust {
namespace {

// EM runs until the noise variances move by this share of their standard error.
// Going on would only drift where the likelihood is flat.
constexpr double kTolerance = 0.1;
constexpr int kMaxSteps = 500;

// Beyond this the error of EM, not of sampling, limits the loadings.
constexpr double kMostSamples = 1e6;

// The rotation has only K^2 unknowns, which this many rows determine well.
constexpr Index kMaxRotationRows = 2000;

// With many samples no real loading is exactly 0, and the rotation with the
// most insignificant ones is arbitrary. Starts are compared as if there were
// only this many, which rewards small loadings, and the best is then polished.
constexpr double kCoarseSamples = 300;

// Each start gets a trial, and only the best is followed to its end.
constexpr int kTrialTurns = 10;
constexpr int kMaxTurns = 30;

// Stands in for the information about a factor that has died out.
constexpr double kLeastInformation = 1e-6;

// All rows, or a systematic sample in proportion to their communality.
std::vector<Index> rotation_rows(const Matrix& loadings) {
  std::vector<Index> order(loadings.rows());
  std::iota(order.begin(), order.end(), 0);
  if (loadings.rows() <= kMaxRotationRows) return order;
  const Vector mass = loadings.rowwise().squaredNorm();
  std::stable_sort(order.begin(), order.end(),
                   [&](Index a, Index b) { return mass[a] > mass[b]; });
  const double spacing = mass.sum() / kMaxRotationRows;
  std::vector<Index> rows;
  double ahead = 0;
  for (const Index j : order) {
    if ((ahead -= mass[j]) >= 0) continue;
    rows.push_back(j);
    ahead = std::max(ahead + spacing, 0.0);
  }
  return rows;
}

// The rotation under which the rows that span the most volume are pure.
Matrix spanning_rotation(const Matrix& loadings) {
  Matrix pure = take_rows(loadings, spanning_rows(loadings, loadings.cols()));
  for (Index a = 0; a < pure.rows(); ++a) pure.row(a).normalize();
  return inverse(pure);
}

Matrix pure_rotation(const Matrix& loadings, const Membership& pure) {
  Matrix sums(loadings.cols(), loadings.cols());
  for (Index a = 0; a < loadings.cols(); ++a) {
    sums.col(a) =
        cluster_sums(pure.labels, pure.weights.cwiseProduct(loadings.col(a)));
  }
  return inverse(sums);
}

// Whether half of the factors or more have two variables that load on nothing
// else.
bool zeros_fix_rotation(const Matrix& selected) {
  const Eigen::ArrayXXd members = (selected.array() != 0).cast<double>();
  const Eigen::ArrayXd alone = (members.rowwise().sum() == 1).cast<double>();
  const Eigen::ArrayXd pure = (members.colwise() * alone).colwise().sum();
  return 2 * (pure >= 2).count() >= selected.cols();
}

// Nothing if the rotation becomes singular.
std::optional<SparseRotation> attempt(
    const std::function<SparseRotation()>& rotate) {
  try {
    return rotate();
  } catch (const std::domain_error&) {
    return std::nullopt;
  }
}

// The sparsest result from all starts. Zeros identify a rotation only through
// pure variables; where those are lacking, the smooth promax criterion is the
// more reproducible.
Matrix best_rotation(const NoisyLoadings& l, const Vector& sd, double degrees,
                     const Membership& pure, double least_statistic,
                     Runtime& runtime) {
  const Index k = l.values.cols();
  SparseRotation best{Matrix::Identity(k, k), HUGE_VAL};
  if (k == 1) return best.rotation;
  const std::vector<Index> rows = rotation_rows(l.values);
  const NoisyLoadings some{take_rows(l.values, rows),
                           take_rows(l.variances, rows), l.spread};
  const SparseRotation promax =
      attempt([&] {
        return SparseRotation{
            with_unit_factors(promax_rotation(some.values, runtime)), 0};
      }).value_or(best);
  std::vector<std::function<Matrix()>> starts{
      [&] { return promax.rotation; },
      [&] { return spanning_rotation(l.values); },
      [&] { return spanning_rotation(sd.asDiagonal() * l.values); }};
  if (pure.clusters() == k) {
    starts.emplace_back([&] { return pure_rotation(l.values, pure); });
  }

  const SelectionRule fine{least_statistic, 0};
  const SelectionRule coarse{
      least_statistic * std::max(1.0, degrees / kCoarseSamples), 0};
  for (const auto& start : starts) {
    const auto found = attempt(
        [&] { return sparsify(some, start(), coarse, kTrialTurns, runtime); });
    if (found && found->cost < best.cost) best = *found;
  }
  best = attempt([&] {
           return sparsify(some, best.rotation, fine, kMaxTurns, runtime);
         }).value_or(best);
  const Selection zeros = select_loadings(some, best.rotation, fine, runtime);
  return zeros_fix_rotation(zeros.loadings) ? best.rotation : promax.rotation;
}

}  // namespace

SparseFactors fit_sparse_factors(const Covariance& s, const Matrix& start,
                                 const Membership& pure,
                                 const SelectionRule& rule, Runtime& runtime) {
  const Index k = start.cols();
  const double degrees = std::min(s.moments.degrees(), kMostSamples);
  const FactorModel model =
      fit_factors(s.moments, start, kTolerance * std::sqrt(2 / degrees),
                  kMaxSteps, runtime);

  // The factors are seen through noise, which leaves the share
  // Q = I - (I + L' Psi^-1 L)^-1 of their information.
  const Matrix identity = Matrix::Identity(k, k);
  const Matrix information = (1 + kLeastInformation) * identity -
                             inverse_spd(factor_precision(model, runtime));
  const NoisyLoadings l{model.loadings,
                        model.noise_variance.cwiseMax(kLeastNoise) /
                            std::max(degrees - static_cast<double>(k), 1.0),
                        inverse_spd(information)};

  const Matrix rotation =
      best_rotation(l, s.sd, degrees, pure, rule.least_statistic, runtime);
  const Matrix axes = inverse(rotation);
  return {select_loadings(l, rotation, rule, runtime).loadings,
          tcrossprod(axes, runtime),
          product(l.values, rotation, runtime),
          l.variances,
          tcrossprod(product(axes, information, runtime), axes, runtime),
          factor_deviance(s.moments, model, runtime),
          model.converged};
}

Matrix loadings_on_pure(const Moments& moments, const Membership& pure,
                        Runtime& runtime) {
  // Shrunk, since a score also holds its members' noise.
  constexpr double kShrinkage = 0.8;
  return kShrinkage *
         tcrossprod(moments.cluster_products(pure, runtime),
                    inverse_cholesky(moments.cluster_gram(pure, runtime)),
                    runtime);
}

}  // namespace covclust
