#include "core/linalg/decompositions.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <Eigen/SVD>
#include <stdexcept>

#include "core/linalg/large_eigen.h"

namespace covclust {
namespace {

// The orders that Eigen solves in about half a second, which is as long as an
// interrupt should wait.
constexpr Index kMostWithVectors = 600;
constexpr Index kMostWithoutVectors = 1300;

void check_finite(const MatrixView& x) {
  if (!x.allFinite()) throw std::domain_error("a matrix is not finite");
}

Eigenpairs solve_symmetric(const MatrixView& x, bool with_vectors,
                           Runtime& runtime) {
  if (x.size() == 0) return {};
  const Matrix lower = x.triangularView<Eigen::Lower>();
  check_finite(lower);
  if (x.cols() > (with_vectors ? kMostWithVectors : kMostWithoutVectors)) {
    return large_eigen(lower, with_vectors, runtime);
  }
  runtime.checkpoint();
  const Eigen::SelfAdjointEigenSolver<Matrix> solver(
      lower,
      with_vectors ? Eigen::ComputeEigenvectors : Eigen::EigenvaluesOnly);
  if (solver.info() != Eigen::Success) {
    throw std::domain_error("an eigendecomposition did not converge");
  }
  Eigenpairs pairs{solver.eigenvalues().reverse(), Matrix()};
  if (with_vectors) pairs.vectors = solver.eigenvectors().rowwise().reverse();
  return pairs;
}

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
  constexpr double kWorstCondition = 1e6;
  Matrix result = Eigen::PartialPivLU<Matrix>(x).inverse();
  if (!(result.norm() * x.norm() < kWorstCondition)) {
    throw std::domain_error("a matrix is nearly singular");
  }
  return result;
}

Polar polar_decomposition(const MatrixView& x) {
  check_finite(x);
  const Eigen::BDCSVD<Matrix> svd(x, Eigen::ComputeFullU | Eigen::ComputeFullV);
  return {svd.matrixU() * svd.matrixV().transpose(),
          svd.singularValues().sum()};
}

Eigenpairs symmetric_eigen(const MatrixView& x, Runtime& runtime) {
  return solve_symmetric(x, true, runtime);
}

Vector symmetric_eigenvalues(const MatrixView& x, Runtime& runtime) {
  return solve_symmetric(x, false, runtime).values;
}

}  // namespace covclust
