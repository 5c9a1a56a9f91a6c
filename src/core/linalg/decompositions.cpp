#include "core/linalg/decompositions.h"

#include <Eigen/Cholesky>
#include <stdexcept>

namespace covclust {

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
  constexpr double kWorstCondition = 1e6;
  Matrix result = inverse_spd(x.transpose() * x) * x.transpose();
  if (!(result.norm() * x.norm() < kWorstCondition)) {
    throw std::domain_error("a matrix is nearly singular");
  }
  return result;
}

}  // namespace covclust
