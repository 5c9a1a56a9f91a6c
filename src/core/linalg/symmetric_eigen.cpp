#include "core/linalg/symmetric_eigen.h"

#include <Eigen/Householder>
#include <cmath>
#include <limits>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "core/linalg/simd/kernels.h"

namespace covclust {
namespace {

// An eigenvalue usually takes two steps.
constexpr Index kMaxStepsEach = 30;

// The square of anything shorter would lose digits.
constexpr double kLeastLength = 1e-140;

// The rotations of the QR steps in their order, and the rows of each step.
struct Turns {
  std::vector<std::pair<double, double>> cosines_and_sines;
  std::vector<Range> steps;
};

// T = Q' X Q, where Q is the product of the reflections and then of the turns.
struct Tridiagonal {
  Vector diagonal;
  Vector below;
  Matrix reflections;
  Vector tau;
  bool keeps_turns;
  Turns turns;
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

// Some columns of Q. Applying its factors from the last to the first costs in
// proportion to the columns that are wanted.
Matrix columns_of_q(const Tridiagonal& t, const Indices& which,
                    Runtime& runtime) {
  constexpr Index kTogether = 48;
  const simd::Kernels& kernels = runtime.kernels();
  const Index n = t.diagonal.size();
  const auto count = static_cast<Index>(which.size());
  Matrix q(n, count);
  runtime.parallel_for(piece_count(count, kTogether), [&](Index piece) {
    const Range some = piece_range(piece, count, kTogether);
    Matrix rows = Matrix::Zero(some.size, n);
    for (Index j = 0; j < some.size; ++j) rows(j, which[some.first + j]) = 1;
    auto turn = t.turns.cosines_and_sines.rbegin();
    for (auto step = t.turns.steps.rbegin(); step != t.turns.steps.rend();
         ++step) {
      for (Index k = step->end() - 1; k >= step->first; --k, ++turn) {
        kernels.rotate(turn->first, -turn->second, some.size, &rows(0, k),
                       &rows(0, k + 1));
      }
    }
    runtime.checkpoint();
    q.middleCols(some.first, some.size) = rows.transpose();
    for (Index i = n - 2; i >= 0; --i) {
      const double* v = &t.reflections(i + 1, i);
      const Index size = n - i - 1;
      for (Index j = some.first; j < some.end(); ++j) {
        double* column = &q(i + 1, j);
        kernels.add_scaled(-t.tau[i] * kernels.dot(v, column, size), v, size,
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
  Vector diagonal = a.diagonal();
  return {std::move(diagonal), std::move(below), std::move(a),
          std::move(tau),      with_vectors,     {}};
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
    if (t.keeps_turns) t.turns.cosines_and_sines.emplace_back(c, s);
  }
  if (t.keeps_turns) t.turns.steps.push_back({first, last - first});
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

Eigenpairs symmetric_eigen(const MatrixView& x, Index count, Runtime& runtime) {
  if (x.size() == 0) return {};
  Matrix a = x.triangularView<Eigen::Lower>();
  if (!a.allFinite()) throw std::domain_error("a matrix is not finite");
  const double scale =
      std::max(a.cwiseAbs().maxCoeff(), std::numeric_limits<double>::min());
  a /= scale;
  Tridiagonal t = tridiagonalize(std::move(a), count > 0, runtime);
  diagonalize(t, runtime);

  std::vector<Index> order(x.cols());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](Index i, Index j) {
    return t.diagonal[i] > t.diagonal[j];
  });
  Vector values = Vector::NullaryExpr(
      x.cols(), [&](Index j) { return scale * t.diagonal[order[j]]; });
  order.resize(std::min(count, x.cols()));
  return {std::move(values), columns_of_q(t, order, runtime)};
}

Eigenpairs symmetric_eigen(const MatrixView& x, Runtime& runtime) {
  return symmetric_eigen(x, x.cols(), runtime);
}

Vector symmetric_eigenvalues(const MatrixView& x, Runtime& runtime) {
  return symmetric_eigen(x, 0, runtime).values;
}

}  // namespace covclust
