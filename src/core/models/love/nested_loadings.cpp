#include "core/models/love/nested_loadings.h"

#include <cmath>

#include "core/linalg/product.h"

namespace covclust {
namespace {

// Least squares for `r`, whose diagonal is 0, one loading at a time.
Vector one_factor(const Matrix& r, Runtime& runtime) {
  constexpr int kMostSweeps = 100;
  constexpr double kTolerance = 1e-7;
  Index central = 0;
  r.colwise().squaredNorm().maxCoeff(&central);
  Vector loadings = r.col(central);
  for (int sweep = 0; sweep < kMostSweeps; ++sweep) {
    runtime.checkpoint();
    const Vector before = loadings;
    double squares = loadings.squaredNorm();
    for (Index a = 0; a < r.cols(); ++a) {
      squares -= square(loadings[a]);
      loadings[a] = std::clamp(
          r.col(a).dot(loadings) / std::max(squares, 1e-12), -1.0, 1.0);
      squares += square(loadings[a]);
    }
    if ((loadings - before).cwiseAbs().maxCoeff() < kTolerance) break;
  }
  return loadings;
}

}  // namespace

Matrix nested_loadings(const Moments& moments,
                       const std::vector<Indices>& modules, Runtime& runtime) {
  Matrix loadings =
      Matrix::Zero(moments.variables(), static_cast<Index>(modules.size()));
  for (Index k = 0; k < loadings.cols(); ++k) {
    const Indices& members = modules[k];
    const Matrix around = take_rows(loadings.leftCols(k), members);
    Matrix left = moments.lower_among(members, runtime);
    mirror_lower(left, runtime);
    for (Index j = 0; j < k; ++j) {
      if (!around.col(j).isZero()) {
        left -= around.col(j) * around.col(j).transpose();
      }
    }
    left.diagonal().setZero();
    // No variable is explained more than completely.
    const Vector room =
        (1 - around.rowwise().squaredNorm().array()).max(0).sqrt();
    const Vector own = one_factor(left, runtime).cwiseMin(room).cwiseMax(-room);
    for (Index i = 0; i < own.size(); ++i) loadings(members[i], k) = own[i];
  }
  return loadings;
}

}  // namespace covclust
