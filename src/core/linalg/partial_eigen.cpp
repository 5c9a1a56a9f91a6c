#include "core/linalg/partial_eigen.h"

#include <cmath>
#include <limits>
#include <random>

#include "core/linalg/product.h"

namespace covclust {
namespace {

// Extra vectors in the block, which speed up the last wanted ones.
constexpr Index kGuardVectors = 4;

// Unit vectors count as dependent below this eigenvalue of their Gram matrix.
constexpr double kDependence = 1e-10;

// Residuals below this share of the largest eigenvalue are rounding error.
constexpr double kRounding = 1e-12;

// A shift stays this share of the largest eigenvalue below the wanted ones, so
// that their vectors stay independent.
constexpr double kLeastRoom = 1e-3;

// The guesses, completed to `width` columns by a fixed pseudo-random sequence.
Matrix starting_block(const Matrix& guesses, Index size, Index width) {
  Matrix block(size, width);
  const Index given = std::min(guesses.cols(), width);
  if (given > 0) block.leftCols(given) = guesses.leftCols(given);
  std::minstd_rand sequence(1 + given);
  for (Index i = given * size; i < block.size(); ++i) {
    block.data()[i] =
        static_cast<double>(sequence()) / std::minstd_rand::max() - 0.5;
  }
  return block;
}

// An orthonormal basis of the part of `block` outside the orthonormal `basis`.
// The second pass removes the rounding error that the first magnifies.
Matrix orthonormalize(Matrix block, const MatrixView& basis, Runtime& runtime) {
  for (Index j = 0; j < block.cols(); ++j) block.col(j).normalize();
  for (int pass = 0; pass < 2; ++pass) {
    block -= product(basis, crossprod(basis, block, runtime), runtime);
    const Eigenpairs gram = symmetric_eigen(crossprod(block, runtime), runtime);
    const Index rank = (gram.values.array() > kDependence).count();
    const Vector scales = gram.values.head(rank).cwiseSqrt().cwiseInverse();
    block = product(block, gram.vectors.leftCols(rank) * scales.asDiagonal(),
                    runtime);
  }
  return block;
}

// The residuals of the pairs that have not converged; none at all once the
// first `count` have.
Matrix open_residuals(const MatrixView& vectors, const MatrixView& images,
                      const Vector& values, Index count, double tolerance) {
  const double floor = kRounding * values.cwiseAbs().maxCoeff();
  Matrix residuals(vectors.rows(), vectors.cols());
  Index open = 0;
  for (Index j = 0; j < vectors.cols() && (j < count || open > 0); ++j) {
    residuals.col(open) = images.col(j) - values[j] * vectors.col(j);
    if (residuals.col(open).norm() > tolerance * std::abs(values[j]) + floor) {
      ++open;
    }
  }
  residuals.conservativeResize(Eigen::NoChange, open);
  return residuals;
}

}  // namespace

SymmetricOperator as_operator(const MatrixView& x, Runtime& runtime) {
  return {x.rows(), [x, &runtime](const MatrixView& v) {
            return product(x, v, runtime);
          }};
}

Eigenpairs leading_eigenpairs(const SymmetricOperator& a, Index count,
                              const Matrix& start, const EigenOptions& options,
                              Runtime& runtime) {
  const Index width = count + kGuardVectors;
  if (a.size <= 8 * width) {
    const Eigenpairs all = symmetric_eigen(
        a.times(Matrix::Identity(a.size, a.size)), count, runtime);
    return {all.values.head(count), all.vectors.leftCols(count)};
  }

  // The first `used` columns of `basis` are Ritz vectors with these `values`.
  Matrix basis(a.size, 3 * width);
  Matrix images(a.size, 3 * width);
  Vector values;
  Index used = 0;
  Matrix fresh = starting_block(start, a.size, width);
  for (int step = 0; step < options.max_steps || used < count; ++step) {
    fresh = orthonormalize(fresh, basis.leftCols(used), runtime);
    const Index added = fresh.cols();
    const Index total = used + added;
    if (added == 0 && used >= count) break;
    basis.middleCols(used, added) = fresh;
    images.middleCols(used, added) = a.times(fresh);

    Matrix projected = Matrix::Zero(total, total);
    projected.diagonal().head(used) = values;
    projected.bottomRows(added) = crossprod(images.middleCols(used, added),
                                            basis.leftCols(total), runtime);
    const Eigenpairs ritz = symmetric_eigen(projected, 2 * width, runtime);
    used = std::min(total, 2 * width);
    values = ritz.values.head(used);
    const MatrixView rotation = ritz.vectors.leftCols(used);
    basis.leftCols(used) = product(basis.leftCols(total), rotation, runtime);
    images.leftCols(used) = product(images.leftCols(total), rotation, runtime);

    if (used < count) {
      // The guesses were dependent: draw others.
      fresh = starting_block(basis.leftCols(used), a.size, width);
      continue;
    }
    const Index block = std::min(used, width);
    fresh = open_residuals(basis.leftCols(block), images.leftCols(block),
                           values, count, options.tolerance);
  }
  return {values.head(count), basis.leftCols(count), fresh.cols() == 0};
}

// Shifting the spectrum damps the unwanted part. Any shift up to its middle
// converges; a quarter leaves room for error in `lowest`.
Eigenpairs follow_eigenpairs(const SymmetricOperator& a, Index count,
                             const Matrix& basis, double lowest,
                             Runtime& runtime) {
  Matrix images = a.times(basis);
  const Eigenpairs ritz =
      symmetric_eigen(crossprod(basis, images, runtime), runtime);
  const Index kept = std::min(count, basis.cols());
  const Vector values = ritz.values.head(kept);
  const double least = values[kept - 1];
  const double room = std::max({0.75 * (least - lowest),
                                kLeastRoom * values.cwiseAbs().maxCoeff(),
                                std::sqrt(std::numeric_limits<double>::min())});
  images -= (least - room) * basis;
  images = product(images, ritz.vectors.leftCols(kept), runtime);
  Matrix vectors =
      tcrossprod(images, inverse_cholesky(crossprod(images, runtime)), runtime);
  if (count > kept) {
    const Matrix more = orthonormalize(
        starting_block(vectors, a.size, count).rightCols(count - kept), vectors,
        runtime);
    vectors.conservativeResize(Eigen::NoChange, kept + more.cols());
    vectors.rightCols(more.cols()) = more;
  }
  return {values, vectors, false};
}

}  // namespace covclust
