#include "core/search/model.h"

#include <cmath>
#include <map>
#include <stdexcept>

#include "core/factors/factor_analysis.h"
#include "core/linalg/product.h"

namespace covclust {
namespace {

// Keeps a variable with hardly any noise from ruling the result.
constexpr double kMostCommon = 0.95;

// The error of so many samples leaves correlations of 0.014. Smaller ones are
// of no consequence, however significant.
constexpr double kMostDegrees = 5000;

double over_pairs(const Vector& x) { return square(x.sum()) - x.squaredNorm(); }

// Both matrices are read below the diagonal. Loadings that are `free` on every
// factor absorb the error that involves a factor.
double misfit(const MatrixView& r, const MatrixView& common, double degrees,
              bool free) {
  const Index size = r.cols();
  double squares = 0;
  for (Index j = 0; j < size; ++j) {
    squares += (r.col(j) - common.col(j)).tail(size - j - 1).squaredNorm();
  }
  const Vector shares = common.diagonal().cwiseMin(kMostCommon);
  const Vector ones = Vector::Ones(size);
  const double error =
      free ? over_pairs(ones - shares) : over_pairs(ones) - over_pairs(shares);
  // The sum has an error of its own, which matters among few variables.
  const double allowance = 1 + std::sqrt(4 / over_pairs(ones)) * 2;
  return 2 * squares * std::min(degrees, kMostDegrees) / error / allowance;
}

}  // namespace

Matrix factor_links(const Moments& moments, const Membership& membership,
                    Runtime& runtime) {
  const Vector scales =
      cluster_sums(membership.labels, membership.weights.cwiseAbs2())
          .cwiseMax(1e-12)
          .cwiseInverse();
  Matrix links = scales.asDiagonal() *
                 moments.cluster_gram(membership, runtime) *
                 scales.asDiagonal();
  links.diagonal().setOnes();
  return links;
}

Labels domain_labels(const Moments& moments, const Membership& membership,
                     const SearchOptions& options, Runtime& runtime) {
  const int k = membership.clusters();
  if (k < 4) return {};
  Matrix links = factor_links(moments, membership, runtime);
  if (options.signed_loadings) links = links.cwiseAbs();
  const Tree tree =
      build_tree(Matrix(1 - links.array()), Linkage::kAverage, runtime);
  const Index cuts = k / 2 - 1;
  const Vector gaps =
      tree.heights.tail(cuts) - tree.heights.segment(k - 2 - cuts, cuts);
  Index widest = 0;
  if (gaps.maxCoeff(&widest) < options.least_domain_gap) return {};
  Labels domains = highest_clusters(
      tree, [&](Index m) { return m < k - 1 - cuts + widest; });
  int count = cluster_count(domains);
  for (Index i = 0; i < k; ++i) {
    if (domains[i] == kUnassigned) domains[i] = count++;
  }
  return membership.labels.unaryExpr([&](int label) {
    return label == kUnassigned ? kUnassigned : domains[label];
  });
}

RoughFactors rough_factors(const Moments& moments, const Matrix& start,
                           const Indices& which, Runtime& runtime) {
  constexpr double kTolerance = 0.005;
  constexpr int kSteps = 30;
  try {
    const Matrix loadings =
        fit_factors(moments, start, kTolerance, kSteps, runtime).loadings;
    return {loadings, misfit(moments.lower_among(which, runtime),
                             tcrossprod(take_rows(loadings, which), runtime),
                             moments.degrees(), true)};
  } catch (const std::domain_error&) {
    return {start, HUGE_VAL};
  }
}

double misfit(const Moments& moments, const Membership& membership,
              const Indices& which, const MatrixView& r, Runtime& runtime) {
  const Matrix links = factor_links(moments, membership, runtime);
  Matrix common = Matrix::Zero(r.rows(), r.cols());
  runtime.parallel_columns(common, [&](Index j) {
    const Index b = which[j];
    if (membership.labels[b] == kUnassigned) return;
    for (Index i = j; i < common.rows(); ++i) {
      const Index a = which[i];
      if (membership.labels[a] == kUnassigned) continue;
      common(i, j) = membership.weights[a] * membership.weights[b] *
                     links(membership.labels[a], membership.labels[b]);
    }
  });
  return misfit(r, common, moments.degrees(), false);
}

Vector expected_beyond(const Moments& moments, const Membership& modules,
                       const Membership& clusters, const Chance& chance,
                       Runtime& runtime) {
  const Matrix links = factor_links(moments, clusters, runtime);
  const Eigen::ArrayXd common = clusters.weights.array().square();
  // With these weights, the members' residuals have unit variance.
  const Membership scaled{
      modules.labels,
      modules.weights.array().sign() * (1 - common.min(kMostCommon)).rsqrt()};
  const Vector own = moments.own_products(scaled, runtime);
  const std::vector<Indices> members = cluster_members(modules.labels);
  return Vector::NullaryExpr(modules.clusters(), [&](Index k) {
    double left = 0;
    double spikiness = 0;
    std::map<int, double> on_factors;
    for (const Index a : members[k]) {
      const double weight = scaled.weights[a];
      left += weight * own[a] - square(weight) * (1 - common[a]);
      spikiness += chance.spikiness()[a];
      if (clusters.labels[a] == kUnassigned) continue;
      on_factors[clusters.labels[a]] += weight * clusters.weights[a];
    }
    for (const auto& [g, on_g] : on_factors) {
      for (const auto& [h, on_h] : on_factors)
        left -= on_g * on_h * links(g, h);
    }
    const auto size = static_cast<double>(members[k].size());
    return chance.expected({size, left / (size * (size - 1)), spikiness / size},
                           1 / std::sqrt(moments.degrees()));
  });
}

}  // namespace covclust
