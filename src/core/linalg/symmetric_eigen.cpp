#include "core/linalg/symmetric_eigen.h"

#include <Eigen/Householder>
#include <cmath>
#include <limits>
#include <numeric>
#include <stdexcept>

#include "core/linalg/simd/kernels.h"

namespace covclust {
namespace {

// An eigenvalue usually takes two steps.
constexpr Index kMaxStepsEach = 30;

// The square of anything shorter would lose digits.
constexpr double kLeastLength = 1e-140;

// T = Q' X Q. Without rows in `q`, only T is kept up.
struct Tridiagonal {
  Vector diagonal;
  Vector below;
  Matrix q;
};

// Reflection i is I - tau v v', with v left under the diagonal of column i. It
// changes the corner by -(v w' + w v').
void reflect(Matrix& a, Index i, double tau, Matrix& w_and_v,
             const simd::Kernels& kernels) {
  const Index n = a.rows();
  const Index size = n - i - 1;
  auto w = w_and_v.col(0);
  auto v = w_and_v.col(1);
  w.tail(size).setZero();
  v.tail(size) = a.col(i).tail(size);
  for (Index j = i + 1; j < n; ++j) {
    const double* column = &a(j, j);
    kernels.add_scaled(v[j], column + 1, n - j - 1, &w[j] + 1);
    w[j] += kernels.dot(column, &v[j], n - j);
  }
  w.tail(size) *= tau;
  w.tail(size) -= (tau / 2 * w.tail(size).dot(v.tail(size))) * v.tail(size);
  for (Index j = i + 1; j < n; ++j) {
    const double weights[] = {-v[j], -w[j]};
    kernels.add_columns(&w[j], n, weights, 2, n - j, &a(j, j));
  }
}

// The product of the reflections. Its columns are independent.
Matrix reflections(const Matrix& a, const Vector& tau, Runtime& runtime) {
  const simd::Kernels& kernels = runtime.kernels();
  const Index n = a.rows();
  Matrix q = Matrix::Identity(n, n);
  constexpr Index kTogether = 16;
  runtime.parallel_ranges(piece_count(n, kTogether), n * n, [&](Range some) {
    const Index first = some.first * kTogether;
    const Index end = std::min(some.end() * kTogether, n);
    for (Index i = end - 2; i >= 0; --i) {
      const double* v = &a(i + 1, i);
      const Index size = n - i - 1;
      for (Index j = std::max(first, i + 1); j < end; ++j) {
        double* column = &q(i + 1, j);
        kernels.add_scaled(-tau[i] * kernels.dot(v, column, size), v, size,
                           column);
      }
    }
  });
  return q;
}

Tridiagonal tridiagonalize(Matrix a, bool with_vectors, Runtime& runtime) {
  const Index n = a.rows();
  Vector below(n - 1);
  Vector tau(n - 1);
  Matrix work(n, 2);
  for (Index i = 0; i + 1 < n; ++i) {
    runtime.checkpoint();
    auto v = a.col(i).tail(n - i - 1);
    v.makeHouseholderInPlace(tau[i], below[i]);
    v[0] = 1;
    reflect(a, i, tau[i], work, runtime.kernels());
  }
  return {a.diagonal(), std::move(below),
          with_vectors ? reflections(a, tau, runtime) : Matrix(0, n)};
}

// One implicit step with Wilkinson's shift, on the rows `first` to `last`.
void qr_step(Tridiagonal& t, Index first, Index last,
             const simd::Kernels& kernels) {
  Vector& d = t.diagonal;
  Vector& e = t.below;
  const double half_gap = (d[last - 1] - d[last]) / 2;
  const double root =
      std::copysign(std::hypot(half_gap, e[last - 1]), half_gap);
  double lead = d[first] - d[last] + square(e[last - 1]) / (half_gap + root);
  double bulge = e[first];
  for (Index k = first; k < last; ++k) {
    // No entry is large, and those too small to square are negligible.
    const double length = std::sqrt(square(lead) + square(bulge));
    const double c = length > kLeastLength ? lead / length : 1;
    const double s = length > kLeastLength ? -bulge / length : 0;
    if (k > first) e[k - 1] = c * lead - s * bulge;
    const double turn = s * (d[k] - d[k + 1]) + 2 * c * e[k];
    d[k] -= s * turn;
    d[k + 1] += s * turn;
    lead = e[k] = c * turn - e[k];
    if (k + 1 < last) {
      bulge = -s * e[k + 1];
      e[k + 1] *= c;
    }
    if (t.q.rows() > 0) {
      kernels.rotate(c, s, t.q.rows(), &t.q(0, k), &t.q(0, k + 1));
    }
  }
}

// For a matrix whose largest entry was 1, so that rounding has a known size.
void diagonalize(Tridiagonal& t, Runtime& runtime) {
  constexpr double kEpsilon = std::numeric_limits<double>::epsilon();
  const auto negligible = [&](Index i) {
    return std::abs(t.below[i]) <=
           kEpsilon * (std::abs(t.diagonal[i]) + std::abs(t.diagonal[i + 1]) +
                       kEpsilon);
  };
  Index steps_left = kMaxStepsEach * t.diagonal.size();
  for (Index last = t.below.size(); last > 0;) {
    Index first = last;
    while (first > 0 && !negligible(first - 1)) --first;
    if (first > 0) t.below[first - 1] = 0;
    if (first == last) {
      --last;
      continue;
    }
    if (--steps_left < 0) {
      throw std::domain_error("an eigendecomposition did not converge");
    }
    runtime.checkpoint();
    qr_step(t, first, last, runtime.kernels());
  }
}

Eigenpairs solve_symmetric(const MatrixView& x, bool with_vectors,
                           Runtime& runtime) {
  if (x.size() == 0) return {};
  Matrix a = x.triangularView<Eigen::Lower>();
  if (!a.allFinite()) throw std::domain_error("a matrix is not finite");
  const double scale =
      std::max(a.cwiseAbs().maxCoeff(), std::numeric_limits<double>::min());
  a /= scale;
  Tridiagonal t = tridiagonalize(std::move(a), with_vectors, runtime);
  diagonalize(t, runtime);

  std::vector<Index> order(x.cols());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](Index i, Index j) {
    return t.diagonal[i] > t.diagonal[j];
  });
  Eigenpairs pairs{Vector(x.cols()), Matrix(t.q.rows(), x.cols())};
  for (Index j = 0; j < x.cols(); ++j) {
    pairs.values[j] = scale * t.diagonal[order[j]];
    if (with_vectors) pairs.vectors.col(j) = t.q.col(order[j]);
  }
  return pairs;
}

}  // namespace

Eigenpairs symmetric_eigen(const MatrixView& x, Runtime& runtime) {
  return solve_symmetric(x, true, runtime);
}

Vector symmetric_eigenvalues(const MatrixView& x, Runtime& runtime) {
  return solve_symmetric(x, false, runtime).values;
}

}  // namespace covclust
