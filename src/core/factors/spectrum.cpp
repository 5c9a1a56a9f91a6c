#include "core/factors/spectrum.h"

#include <utility>

#include "core/linalg/product.h"

namespace covclust {
namespace {

// Up to this order all eigenpairs of a matrix take a few hundredths of a
// second.
constexpr Index kSmallOrder = 600;

// An eigenvalue's error is about the square of its residual.
constexpr double kValueTolerance = 2e-2;

// Vectors that are still rough after this many steps lie in the bulk of the
// spectrum, where any others would serve as well.
constexpr EigenOptions kForVectors{5e-3, 8};

}  // namespace

Spectrum::Spectrum(const Moments& moments, Vector scale, Runtime& runtime)
    : moments_(moments), scale_(std::move(scale)), runtime_(runtime) {
  const Index p = moments.variables();
  const SampleMoments* data = moments.data();
  by_sample_ =
      data != nullptr && data->samples() < std::min(p, kSmallOrder + 1);
  if (by_sample_) {
    gram_ = sample_gram();
  } else if (p <= kSmallOrder) {
    gram_.resize(p, p);
    moments.fill(gram_, runtime);
    gram_ = scale_.asDiagonal() * gram_ * scale_.asDiagonal();
  }
}

const Vector& Spectrum::values(Index count, int steps) {
  if (known_.values.size() == moments_.variables()) return known_.values;
  if (gram_.size() > 0) {
    known_.values = Vector::Zero(moments_.variables());
    known_.values.head(gram_.rows()) = symmetric_eigenvalues(gram_, runtime_);
  } else {
    known_ = leading_eigenpairs(scaled_correlation(), count, known_.vectors,
                                {kValueTolerance, steps}, runtime_);
  }
  return known_.values;
}

Matrix Spectrum::components(Index count) {
  Eigenpairs pairs =
      gram_.size() > 0
          ? symmetric_eigen(gram_, runtime_)
          : leading_eigenpairs(scaled_correlation(), count, known_.vectors,
                               kForVectors, runtime_);
  pairs.values.conservativeResize(count);
  pairs.vectors.conservativeResize(Eigen::NoChange, count);
  if (by_sample_) {
    return scale_.asDiagonal() *
           moments_.data()->project(pairs.vectors, runtime_);
  }
  return pairs.vectors * pairs.values.cwiseMax(0.0).cwiseSqrt().asDiagonal();
}

SymmetricOperator Spectrum::scaled_correlation() const {
  return {moments_.variables(), [this](const MatrixView& v) -> Matrix {
            return scale_.asDiagonal() *
                   moments_.multiply(scale_.asDiagonal() * v, runtime_);
          }};
}

Matrix Spectrum::sample_gram() const {
  constexpr Index kBlock = 2000;
  const SampleMoments& data = *moments_.data();
  Matrix gram = Matrix::Zero(data.samples(), data.samples());
  for (Index b = 0; b < piece_count(data.variables(), kBlock); ++b) {
    const Range some = piece_range(b, data.variables(), kBlock);
    Matrix columns = data.columns(some);
    columns.array().rowwise() *=
        scale_.segment(some.first, some.size).array().transpose();
    gram += tcrossprod(columns, runtime_);
  }
  return gram;
}

}  // namespace covclust
