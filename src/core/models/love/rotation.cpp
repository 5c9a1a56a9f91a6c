#include "core/models/love/rotation.h"

#include <cmath>
#include <stdexcept>

#include "core/linalg/decompositions.h"
#include "core/linalg/product.h"

namespace covclust {
namespace {

constexpr int kMaxVarimaxSteps = 100;
constexpr double kVarimaxTolerance = 1e-5;

// Keeps the rotation as it is in directions where the gradient vanishes.
constexpr double kVarimaxInertia = 1e-5;

// Turns end when the cost has not fallen by this share for kPatience of them.
constexpr int kPatience = 2;
constexpr double kLeastProgress = 2e-4;

// Keeps a factor with too few zeros to fix it near where it is.
constexpr double kRidge = 1e-9;

Matrix varimax_rotation(Matrix rows, Runtime& runtime) {
  for (Index j = 0; j < rows.rows(); ++j) rows.row(j).normalize();
  Matrix rotation = Matrix::Identity(rows.cols(), rows.cols());
  double criterion = 0;
  for (int step = 0; step < kMaxVarimaxSteps; ++step) {
    Matrix gradient = product(rows, rotation, runtime);
    for (Index a = 0; a < gradient.cols(); ++a) {
      auto column = gradient.col(a).array();
      const double mean_square = column.square().mean();
      column *= column.square() - mean_square;
    }
    Matrix ascent = crossprod(rows, gradient, runtime);
    ascent += kVarimaxInertia * (ascent.norm() + 1) * rotation;
    const Polar polar = polar_decomposition(ascent, runtime);
    rotation = polar.orthogonal;
    if (polar.nuclear_norm < criterion * (1 + kVarimaxTolerance)) break;
    criterion = polar.nuclear_norm;
  }
  return rotation;
}

// inverse_cholesky() of the sum of L_j' L_j / v_j over the rows that are not
// `selected`. `weighted` has a column for each row, and `total` is the sum over
// all.
Matrix inverse_on_zeros(const Matrix& weighted, const Matrix& total,
                        const VectorView& selected, Runtime& runtime) {
  Matrix members(weighted.rows(), (selected.array() != 0).count());
  for (Index j = 0, count = 0; j < weighted.cols(); ++j) {
    if (selected[j] != 0) members.col(count++) = weighted.col(j);
  }
  Matrix zeros = total - tcrossprod(members, runtime);
  zeros.diagonal().array() += kRidge * total.trace();
  return inverse_cholesky(zeros);
}

// Makes column a the t that minimises the sum of (L_j t)^2 / v_j over the rows
// that are zero in a, subject to (T^-1)_a t = 1, which keeps the determinant.
void turn_factors(const Matrix& weighted, const Matrix& total,
                  const Matrix& selected, Matrix& rotation, Runtime& runtime) {
  constexpr Index kAtOnce = 16;
  const Index k = rotation.cols();
  Matrix inverse_rotation = inverse(rotation);
  std::vector<Matrix> roots(kAtOnce);
  for (Index a = 0; a < k; ++a) {
    if (a % kAtOnce == 0) {
      runtime.parallel_ranges(
          std::min(kAtOnce, k - a), weighted.size(), [&](Range some) {
            for (Index i = some.first; i < some.end(); ++i) {
              roots[i] = inverse_on_zeros(weighted, total, selected.col(a + i),
                                          runtime);
            }
          });
    }
    const Matrix& root = roots[a % kAtOnce];
    const Vector axis = inverse_rotation.row(a);
    const Vector half = root.lazyProduct(axis);
    const Vector turned =
        root.transpose().lazyProduct(half) / half.squaredNorm();
    const Vector change =
        inverse_rotation.lazyProduct(turned - rotation.col(a));
    inverse_rotation -= change.lazyProduct(axis.transpose());
    rotation.col(a) = turned;
  }
}

}  // namespace

Matrix promax_rotation(const Matrix& loadings, Runtime& runtime) {
  const Matrix simple =
      product(loadings, varimax_rotation(loadings, runtime), runtime);
  const Matrix target = simple.array() * simple.array().abs().cube();
  return product(inverse_spd(crossprod(loadings, runtime)),
                 crossprod(loadings, target, runtime), runtime);
}

Matrix with_unit_factors(Matrix rotation) {
  for (Index a = 0; a < rotation.cols(); ++a) rotation.col(a).normalize();
  const Vector factor_sd = inverse(rotation).rowwise().norm();
  return rotation * factor_sd.asDiagonal();
}

SparseRotation sparsify(const NoisyLoadings& l, Matrix start,
                        const SelectionRule& rule, int max_turns,
                        Runtime& runtime) {
  const Matrix weighted = l.values.transpose() *
                          l.variances.cwiseSqrt().cwiseInverse().asDiagonal();
  const Matrix total = tcrossprod(weighted, runtime);
  start = with_unit_factors(start);
  SparseRotation best{start, HUGE_VAL};
  for (int turn = 0, idle = 0; turn < max_turns && idle < kPatience; ++turn) {
    const Selection selection = select_loadings(l, start, rule, runtime);
    idle = selection.cost < best.cost * (1 - kLeastProgress) ? 0 : idle + 1;
    if (selection.cost < best.cost) best = {start, selection.cost};
    try {
      turn_factors(weighted, total, selection.loadings, start, runtime);
      start = with_unit_factors(start);
    } catch (const std::domain_error&) {
      break;  // Two factors have run together.
    }
  }
  return best;
}

}  // namespace covclust
