#include "core/linalg/large_eigen.h"

#include <Eigen/Householder>
#include <Eigen/Jacobi>
#include <cmath>
#include <limits>
#include <numeric>
#include <stdexcept>

namespace covclust {
namespace {

// An eigenvalue usually takes two steps.
constexpr Index kMaxStepsEach = 30;

// T = Q' X Q. Without rows in `q`, only T is kept up.
struct Tridiagonal {
  Vector diagonal;
  Vector below;
  Matrix q;
};

// Reflection i is I - tau v v', with v left under the diagonal of column i.
Tridiagonal tridiagonalize(Matrix a, bool with_vectors, Runtime& runtime) {
  const Index n = a.rows();
  Vector below(n - 1);
  Vector tau(n - 1);
  Vector work(n);
  for (Index i = 0; i + 1 < n; ++i) {
    runtime.checkpoint();
    const Index size = n - i - 1;
    auto v = a.col(i).tail(size);
    auto w = work.head(size);
    auto corner = a.bottomRightCorner(size, size);
    v.makeHouseholderInPlace(tau[i], below[i]);
    v[0] = 1;
    w.noalias() = corner.selfadjointView<Eigen::Lower>() * (tau[i] * v);
    w -= (tau[i] / 2 * w.dot(v)) * v;
    corner.selfadjointView<Eigen::Lower>().rankUpdate(v, w, -1);
  }
  Matrix q = Matrix::Identity(with_vectors ? n : 0, n);
  for (Index i = q.rows() - 2; i >= 0; --i) {
    runtime.checkpoint();
    const auto v = a.col(i).tail(n - i - 1);
    for (Index j = i + 1; j < n; ++j) {
      auto column = q.col(j).tail(v.size());
      column -= (tau[i] * v.dot(column)) * v;
    }
  }
  return {a.diagonal(), std::move(below), std::move(q)};
}

// One implicit step with Wilkinson's shift, on the rows `first` to `last`.
void qr_step(Tridiagonal& t, Index first, Index last) {
  Vector& d = t.diagonal;
  Vector& e = t.below;
  const double half_gap = (d[last - 1] - d[last]) / 2;
  const double root =
      std::copysign(std::hypot(half_gap, e[last - 1]), half_gap);
  double lead = d[first] - d[last] + square(e[last - 1]) / (half_gap + root);
  double bulge = e[first];
  for (Index k = first; k < last; ++k) {
    Eigen::JacobiRotation<double> rotation;
    rotation.makeGivens(lead, bulge);
    const double c = rotation.c();
    const double s = rotation.s();
    if (k > first) e[k - 1] = c * lead - s * bulge;
    const double turn = s * (d[k] - d[k + 1]) + 2 * c * e[k];
    d[k] -= s * turn;
    d[k + 1] += s * turn;
    lead = e[k] = c * turn - e[k];
    if (k + 1 < last) {
      bulge = -s * e[k + 1];
      e[k + 1] *= c;
    }
    if (t.q.rows() > 0) t.q.applyOnTheRight(k, k + 1, rotation);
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
    qr_step(t, first, last);
  }
}

}  // namespace

Eigenpairs large_eigen(const MatrixView& x, bool with_vectors,
                       Runtime& runtime) {
  Matrix a = x.triangularView<Eigen::Lower>();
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

}  // namespace covclust
