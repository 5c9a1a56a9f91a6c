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

// Enough for the start of a factor analysis.
constexpr int kRoughProducts = 4;

}  // namespace

Spectrum::Spectrum(const Moments& moments, Vector scale, Runtime& runtime)
    : moments_(moments), scale_(std::move(scale)), runtime_(runtime) {
  const Index p = moments.variables();
  const SampleMoments* data = moments.data();
  // Shorter vectors make every step cheaper.
  const Index n = data != nullptr ? data->samples() : p;
  by_sample_ = n < p && (n <= kSmallOrder || 2 * n < p);
  if (by_sample_ && n <= kSmallOrder) {
    gram_ = sample_gram();
  } else if (p <= kSmallOrder) {
    gram_.resize(p, p);
    moments.fill(gram_, runtime);
    gram_ = scale_.asDiagonal() * gram_ * scale_.asDiagonal();
  }
}

void Spectrum::prepare(Index count) {
  if (prepared_ >= count) return;
  if (gram_.size() > 0) {
    known_ = symmetric_eigen(gram_, count, runtime_);
  } else {
    known_ = leading_eigenpairs(scaled_correlation(), count, known_.vectors,
                                kForVectors, runtime_);
  }
  prepared_ = count;
}

const Vector& Spectrum::values(Index count, int steps) {
  const Index p = moments_.variables();
  if (values_.size() == p) return values_;
  if (gram_.size() > 0) {
    values_ =
        prepared_ > 0 ? known_.values : symmetric_eigenvalues(gram_, runtime_);
    count = p;
  } else if (3 * count <= 2 * prepared_) {
    // The last third of the prepared values are too rough.
    values_ = known_.values;
  } else {
    const SymmetricOperator times = scaled_correlation();
    known_ =
        leading_eigenpairs(times, std::min(count, times.size), known_.vectors,
                           {kValueTolerance, steps}, runtime_);
    values_ = known_.values;
    prepared_ = 0;
  }
  values_.conservativeResizeLike(Vector::Zero(count));
  return values_;
}

Matrix Spectrum::components(Index count) {
  prepare(count);
  return as_components(known_, count);
}

Matrix Spectrum::rough_components(Index count) {
  if (gram_.size() == 0) return components(count);
  return as_components(
      leading_eigenpairs(as_operator(gram_, runtime_), count, Matrix(),
                         {kValueTolerance, kRoughProducts}, runtime_),
      count);
}

Matrix Spectrum::as_components(Eigenpairs pairs, Index count) const {
  pairs.values.conservativeResize(count);
  pairs.vectors.conservativeResize(Eigen::NoChange, count);
  if (by_sample_) {
    return scale_.asDiagonal() *
           moments_.data()->project(pairs.vectors, runtime_);
  }
  return pairs.vectors * pairs.values.cwiseMax(0.0).cwiseSqrt().asDiagonal();
}

SymmetricOperator Spectrum::scaled_correlation() const {
  if (by_sample_) {
    const SampleMoments& data = *moments_.data();
    return {data.samples(), [&](const MatrixView& u) -> Matrix {
              Matrix v = data.project(u, runtime_);
              v.array().colwise() *= scale_.array().square();
              return data.combine(v, runtime_);
            }};
  }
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
    Matrix columns = data.columns(some, runtime_);
    columns.array().rowwise() *=
        scale_.segment(some.first, some.size).array().transpose();
    subtract_lower_tcrossprod(columns, gram, runtime_);
  }
  mirror_lower(gram, runtime_);
  gram = -gram;
  return gram;
}

}  // namespace covclust
