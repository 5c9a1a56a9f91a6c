#include "core/factors/factor_analysis.h"

#include "core/linalg/decompositions.h"
#include "core/linalg/product.h"

namespace covclust {
namespace {

// Keeps the likelihood bounded when a variable has no noise; stats::factanal()
// uses the same value.
constexpr double kMinNoiseVariance = 0.005;

Vector unexplained(const Matrix& loadings) {
  Vector left = Vector::Ones(loadings.rows());
  for (Index k = 0; k < loadings.cols(); ++k) {
    left -= loadings.col(k).cwiseAbs2();
  }
  return left.cwiseMax(kMinNoiseVariance);
}

Matrix precision_weights(const FactorModel& model) {
  return model.noise_variance.cwiseInverse().asDiagonal() * model.loadings;
}

}  // namespace

FactorModel fit_factors(const Moments& moments, const Matrix& start,
                        double tolerance, int max_steps, Runtime& runtime) {
  FactorModel model{start, unexplained(start)};
  for (int step = 0; step < max_steps && !model.converged; ++step) {
    // With U = Psi^-1 L and M = I + L' U, the update is R U F', where F whitens
    // M + U' R U.
    const Matrix weights = precision_weights(model);
    const Matrix products = moments.multiply(weights, runtime);
    Matrix second_moment =
        crossprod(weights, model.loadings + products, runtime);
    second_moment.diagonal().array() += 1;
    model.loadings =
        tcrossprod(products, inverse_cholesky(second_moment), runtime);

    const Vector previous = model.noise_variance;
    model.noise_variance = unexplained(model.loadings);
    const Vector ratio = model.noise_variance.cwiseQuotient(previous);
    model.converged = (ratio.array() - 1).abs().maxCoeff() < tolerance;
  }
  return model;
}

Matrix factor_precision(const FactorModel& model, Runtime& runtime) {
  Matrix precision =
      crossprod(precision_weights(model), model.loadings, runtime);
  precision.diagonal().array() += 1;
  return precision;
}

double factor_deviance(const Moments& moments, const FactorModel& model,
                       Runtime& runtime) {
  const Matrix whitener = inverse_cholesky(factor_precision(model, runtime));
  const Matrix weights =
      tcrossprod(precision_weights(model), whitener, runtime);
  const auto noise = model.noise_variance.array();
  return moments.degrees() *
         ((noise.log() + noise.inverse() - 1).sum() -
          2 * whitener.diagonal().array().log().sum() -
          weights.cwiseProduct(moments.multiply(weights, runtime)).sum());
}

}  // namespace covclust
