#include "core/search/tempering.h"

#include <cmath>

#include "core/linalg/product.h"

namespace covclust {
namespace {

// Guards the scaling where a given matrix is not positive definite.
constexpr double kLeastVariance = 1e-4;

// With up to this many samples for each component, the tempered variables take
// about as much room as the components do.
constexpr Index kFewSamples = 4;

}  // namespace

Tempered::Tempered(const Moments& moments, const MatrixView& components,
                   double power, double error, const SearchOptions& options)
    : moments_(moments), signed_loadings_(options.signed_loadings) {
  const Eigen::ArrayXd values = components.colwise().squaredNorm();
  // Data of low rank would otherwise leave only rounding error.
  const double floor = std::max(values.minCoeff(), options.least_noise);
  kept_ = ((values + error) / (floor + error)).max(1).pow(power - 1);
  components_ = components * kept_.cwiseSqrt().asDiagonal();
  excess_ = components * (1 - kept_.array()).sqrt().matrix().asDiagonal();
  scales_ =
      (1 - excess_.rowwise().squaredNorm().array()).max(kLeastVariance).rsqrt();
}

// Y loses the share 1 - sqrt(kept) of its part along each component. These are
// for components_ as they stand, which are not of unit length.
Vector Tempered::lost_shares() const {
  return (1 - kept_.array().sqrt()) /
         components_.colwise().squaredNorm().transpose().array().max(
             kLeastVariance);
}

// The tempered variables are Y plus this times components_'.
Matrix Tempered::losses(Runtime& runtime) const {
  return -moments_.data()->combine(components_, runtime) *
         lost_shares().asDiagonal();
}

void Tempered::prepare_for_all(Runtime& runtime) {
  const SampleMoments* data = moments_.data();
  const Index p = moments_.variables();
  if (data == nullptr ||
      data->samples() >= std::min(p, kFewSamples * components_.cols())) {
    return;
  }
  columns_ = data->columns({0, p});
  add_tcrossprod(losses(runtime), components_, columns_, runtime);
  formed_ =
      dense_moments({columns_.data(), nullptr, nullptr, columns_.rows(), p},
                    moments_.degrees());
  excess_ = Matrix();
}

void Tempered::to_sizes(const VectorView& scales, double scale,
                        Eigen::Ref<Vector> entries) const {
  const auto scaled = entries.array() * (scales.array() * scale);
  if (signed_loadings_) {
    entries = scaled.abs().min(1);
  } else {
    entries = scaled.max(0).min(1);
  }
}

Matrix Tempered::lower_among(const Indices& which, Runtime& runtime) const {
  const Vector scales = take_rows(scales_, which);
  Matrix entries = source().lower_among(which, runtime);
  if (!formed_) {
    subtract_lower_tcrossprod(take_rows(excess_, which), entries, runtime);
  }
  runtime.parallel_columns(entries, [&](Index j) {
    const Index below = entries.rows() - j - 1;
    entries(j, j) = 0;
    to_sizes(scales.tail(below), scales[j], entries.col(j).tail(below));
  });
  return entries;
}

Matrix Tempered::among(const Indices& which, Runtime& runtime) const {
  Matrix entries = lower_among(which, runtime);
  mirror_lower(entries, runtime);
  return entries;
}

Moments::Blocks Tempered::rough_blocks(Runtime& runtime) const {
  return
      [&, block = source().rough_blocks(runtime)](Range rows, Range columns) {
        Matrix entries = block(rows, columns);
        if (!formed_) {
          add_tcrossprod(excess_.middleRows(rows.first, rows.size),
                         -excess_.middleRows(columns.first, columns.size),
                         entries, runtime);
        }
        runtime.parallel_columns(entries, [&](Index j) {
          to_sizes(scales_.segment(rows.first, rows.size),
                   scales_[columns.first + j], entries.col(j));
        });
        return entries;
      };
}

UnitVectors Tempered::vectors(Runtime& runtime) const {
  const SampleMoments& data = *source().data();
  const auto columns =
      [&, lost = formed_ ? Matrix() : losses(runtime)](Range some) -> Matrix {
    Matrix y = data.columns(some);
    if (!formed_) {
      add_tcrossprod(lost, components_.middleRows(some.first, some.size), y,
                     runtime);
    }
    return y * scales_.segment(some.first, some.size).asDiagonal();
  };
  const auto products = [&, excess = Matrix(excess_.transpose())](
                            Index a, const Indices& others) -> Vector {
    Vector sums = data.products(a, others, runtime);
    for (Index j = 0; !formed_ && j < sums.size(); ++j) {
      sums[j] -= excess.col(a).dot(excess.col(others[j]));
    }
    return scales_[a] * sums.cwiseProduct(take_rows(scales_, others));
  };
  return {data.variables(), data.samples(), columns, products};
}

}  // namespace covclust
