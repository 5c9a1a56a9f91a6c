#include "core/data/moments.h"

#include <utility>

#include "core/base/storage.h"
#include "core/linalg/product.h"
#include "core/linalg/simd/kernels.h"

namespace covclust {
namespace {

// Summing is bound by memory, so more than two threads gain little.
constexpr Index kWorthHalving = 400000;

// X W, for any dense X. Each task sums a fixed run of columns, which it reads
// in order.
Matrix sum_columns(const MatrixMap& x, const Membership& w, Runtime& runtime) {
  const int clusters = w.clusters();
  const bool worth_halving =
      x.size() > kWorthHalving && x.cols() > Index{8} * clusters;
  std::vector<Matrix> sums(worth_halving ? 2 : 1);
  const auto parts = static_cast<Index>(sums.size());
  runtime.parallel_for(parts, [&](Index part) {
    const Range some =
        piece_range(part, x.cols(), piece_count(x.cols(), parts));
    sums[part].setZero(x.rows(), clusters);
    for (Index a = some.first; a < some.end(); ++a) {
      if (w.labels[a] == kUnassigned) continue;
      runtime.kernels().add_scaled(w.weights[a], x.col(a).data(), x.rows(),
                                   sums[part].col(w.labels[a]).data());
    }
  });
  if (worth_halving) sums[0] += sums[1];
  return std::move(sums[0]);
}

class GivenMoments final : public Moments {
 public:
  GivenMoments(const MatrixMap& correlation, double degrees)
      : Moments(correlation.cols(), degrees), r_(correlation) {}

  Matrix block(Range rows, Range columns, Runtime& runtime) const override {
    return copy_of(r_.block(rows.first, columns.first, rows.size, columns.size),
                   runtime);
  }

  Matrix lower_among(const Indices& which, Runtime& runtime) const override {
    const auto size = static_cast<Index>(which.size());
    Matrix out = allocate(size, size);
    runtime.parallel_columns(out, [&](Index j) {
      for (Index i = j; i < size; ++i) out(i, j) = r_(which[i], which[j]);
    });
    return out;
  }

  Vector own_products(const Membership& w, Runtime& runtime) const override {
    return over_clusters(w, runtime, [&](const Indices& members, Vector& out) {
      for (const Index a : members) {
        for (const Index b : members) out[a] += w.weights[b] * r_(b, a);
      }
    });
  }

  Matrix multiply(const MatrixView& v, Runtime& runtime) const override {
    return product(r_, v, runtime);
  }

  Matrix cluster_products(const Membership& w,
                          Runtime& runtime) const override {
    return sum_columns(r_, w, runtime);
  }

  Matrix cluster_gram(const Membership& w, Runtime&) const override {
    return covclust::cluster_gram(r_, w);
  }

 private:
  MatrixMap r_;
};

class DenseMoments final : public SampleMoments {
 public:
  DenseMoments(const Columns& y, double degrees)
      : SampleMoments(y, degrees), y_(y.values, y.samples, y.variables) {}

  Matrix block(Range rows, Range columns, Runtime& runtime) const override {
    return crossprod(y_.middleCols(rows.first, rows.size),
                     y_.middleCols(columns.first, columns.size), runtime);
  }

  Matrix lower_among(const Indices& which, Runtime& runtime) const override {
    Matrix some(samples(), static_cast<Index>(which.size()));
    runtime.parallel_columns(some,
                             [&](Index j) { some.col(j) = y_.col(which[j]); });
    return lower_crossprod(some, runtime);
  }

  Vector own_products(const Membership& w, Runtime& runtime) const override {
    return over_clusters(w, runtime, [&](const Indices& members, Vector& out) {
      Vector score = Vector::Zero(samples());
      const simd::Kernels& kernels = runtime.kernels();
      for (const Index a : members) {
        kernels.add_scaled(w.weights[a], y_.col(a).data(), samples(),
                           score.data());
      }
      for (const Index a : members) {
        out[a] = kernels.dot(y_.col(a).data(), score.data(), samples());
      }
    });
  }

  Matrix columns(Range which, Runtime&) const override {
    return y_.middleCols(which.first, which.size);
  }

  Vector products(Index one, const Indices& others,
                  Runtime& runtime) const override {
    return Vector::NullaryExpr(static_cast<Index>(others.size()), [&](Index j) {
      return runtime.kernels().dot(y_.col(one).data(), y_.col(others[j]).data(),
                                   samples());
    });
  }

  Matrix combine(const MatrixView& v, Runtime& runtime) const override {
    return product(y_, v, runtime);
  }

  Matrix cluster_scores(const Membership& w, Runtime& runtime) const override {
    return sum_columns(y_, w, runtime);
  }

  Matrix project(const MatrixView& t, Runtime& runtime) const override {
    return crossprod(y_, t, runtime);
  }

  Vector sample_squares(Runtime&) const override {
    Vector squares = Vector::Zero(samples());
    for (Index a = 0; a < variables(); ++a) squares += y_.col(a).cwiseAbs2();
    return squares;
  }

 private:
  MatrixMap y_;
};

}  // namespace

void Moments::fill(Eigen::Ref<Matrix> out, Runtime& runtime) const {
  constexpr Index kBlock = 480;
  const Index p = variables();
  for (Index b = 0; b < piece_count(p, kBlock); ++b) {
    const Range columns = piece_range(b, p, kBlock);
    const Range rows{columns.first, p - columns.first};
    out.block(rows.first, columns.first, rows.size, columns.size) =
        block(rows, columns, runtime);
  }
  mirror_lower(out, runtime);
}

Vector Moments::over_clusters(
    const Membership& w, Runtime& runtime,
    const std::function<void(const Indices&, Vector&)>& fill) {
  const std::vector<Indices> members = cluster_members(w.labels);
  Vector out = Vector::Zero(w.labels.size());
  runtime.parallel_for(w.clusters(), [&](Index k) { fill(members[k], out); });
  return out;
}

Matrix SampleMoments::multiply(const MatrixView& v, Runtime& runtime) const {
  return project(combine(v, runtime), runtime);
}

Matrix SampleMoments::cluster_products(const Membership& w,
                                       Runtime& runtime) const {
  return project(cluster_scores(w, runtime), runtime);
}

Matrix SampleMoments::cluster_gram(const Membership& w,
                                   Runtime& runtime) const {
  return crossprod(cluster_scores(w, runtime), runtime);
}

std::unique_ptr<Moments> given_moments(const MatrixMap& correlation,
                                       double degrees) {
  return std::make_unique<GivenMoments>(correlation, degrees);
}

std::unique_ptr<Moments> dense_moments(const Columns& y, double degrees) {
  return std::make_unique<DenseMoments>(y, degrees);
}

}  // namespace covclust
