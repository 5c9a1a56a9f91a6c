#include "core/linalg/decompositions.h"

#include <Eigen/Cholesky>
#include <Eigen/LU>
#include <stdexcept>

#include "core/linalg/product.h"

namespace covclust {
namespace {

constexpr double kWorstCondition = 1e6;

}  // namespace

Matrix inverse_cholesky(const MatrixView& x) {
  const Eigen::LLT<Matrix> cholesky(x);
  if (cholesky.info() != Eigen::Success) {
    throw std::domain_error("a matrix is not positive definite");
  }
  return cholesky.matrixL().solve(Matrix::Identity(x.rows(), x.cols()));
}

Matrix inverse_spd(const MatrixView& x) {
  const Matrix factor = inverse_cholesky(x);
  return factor.transpose() * factor;
}

Matrix inverse(const MatrixView& x) {
  Matrix result = Eigen::PartialPivLU<Matrix>(x).inverse();
  if (!(result.norm() * x.norm() < kWorstCondition)) {
    throw std::domain_error("a matrix is nearly singular");
  }
  return result;
}

Polar polar_decomposition(const MatrixView& x, Runtime& runtime) {
  const Eigenpairs gram = symmetric_eigen(crossprod(x, runtime), runtime);
  const Vector singular = gram.values.cwiseMax(0.0).cwiseSqrt();
  if (!(singular.minCoeff() * kWorstCondition > singular.maxCoeff())) {
    throw std::domain_error("a matrix is nearly singular");
  }
  const Matrix left =
      product(x, gram.vectors * singular.cwiseInverse().asDiagonal(), runtime);
  return {tcrossprod(left, gram.vectors, runtime), singular.sum()};
}

}  // namespace covclust
