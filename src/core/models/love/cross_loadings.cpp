#include "core/models/love/cross_loadings.h"

#include <cmath>

#include "core/linalg/decompositions.h"

namespace covclust {
namespace {

// A factor that the chosen ones explain but for this share adds nothing.
constexpr double kLeastDistinct = 1e-6;

// One variable's regression on some of the factors.
struct Regression {
  Indices factors;
  Vector slopes;
  // Each factor's variance, and its covariance with the variable, beyond those.
  Eigen::ArrayXd distinct;
  Eigen::ArrayXd left;
  double noise;
};

// `with` holds the variable's correlations with the factors.
Regression regress(const Vector& with, const MatrixView& links,
                   const Indices& factors) {
  const Matrix across = take_columns(links, factors);
  const Matrix precision = inverse_spd(take_rows(across, factors));
  const Vector chosen = take_rows(with, factors);
  const Vector slopes = precision.lazyProduct(chosen);
  return {factors, slopes,
          1 - across.lazyProduct(precision)
                  .cwiseProduct(across)
                  .rowwise()
                  .sum()
                  .array(),
          with - across.lazyProduct(slopes),
          std::max(1 - slopes.dot(chosen), kLeastNoise)};
}

}  // namespace

Matrix cross_loadings(const Moments& moments, const Membership& clusters,
                      const MatrixView& links, const SelectionRule& rule,
                      Runtime& runtime) {
  const Index k = clusters.clusters();
  const Vector squares = clusters.weights.cwiseAbs2();
  const Vector totals = cluster_sums(clusters.labels, squares);
  // The variance of the error in each cluster's score.
  const Eigen::ArrayXd errors =
      cluster_sums(clusters.labels, squares - squares.cwiseAbs2()).array() /
      totals.array().square();
  const double least =
      rule.least_statistic +
      2 * std::log(static_cast<double>(std::max<Index>(k - 1, 1)));
  Matrix loadings = moments.cluster_products(clusters, runtime);
  runtime.parallel_ranges(loadings.rows(), 16 * k, [&](Range some) {
    for (Index a = some.first; a < some.end(); ++a) {
      Vector with = loadings.row(a).transpose().cwiseQuotient(totals);
      loadings.row(a).setZero();
      const int own = clusters.labels[a];
      if (own == kUnassigned) continue;
      with[own] = clusters.weights[a];
      Regression fit = regress(with, links, {own});
      for (;;) {
        Index best = 0;
        const double gain =
            (fit.distinct > kLeastDistinct)
                .select(fit.left.square() / (fit.distinct + errors), 0.0)
                .maxCoeff(&best);
        if (!(gain * moments.degrees() > least * fit.noise)) break;
        Indices factors = fit.factors;
        factors.push_back(best);
        Regression wider = regress(with, links, factors);
        const Vector sizes = wider.slopes.cwiseAbs();
        if (sizes.minCoeff() < rule.least_size || sizes.maxCoeff() > 1) break;
        fit = std::move(wider);
      }
      for (Index i = 0; i < fit.slopes.size(); ++i) {
        loadings(a, fit.factors[i]) = fit.slopes[i];
      }
    }
  });
  return loadings;
}

}  // namespace covclust
