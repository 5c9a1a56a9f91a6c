#include "core/search/tempering.h"

#include <cmath>

#include "core/linalg/product.h"

namespace covclust {
namespace {

// Guards the scaling where a given matrix is not positive definite.
constexpr double kLeastVariance = 1e-4;

}  // namespace

Tempered::Tempered(const Moments& moments, const MatrixView& components,
                   double power, double error, const SearchOptions& options)
    : moments_(moments), signed_loadings_(options.signed_loadings) {
  const Eigen::ArrayXd values = components.colwise().squaredNorm();
  // Data of low rank would otherwise leave only rounding error.
  const double floor = std::max(values.minCoeff(), options.least_noise);
  kept_ = ((values + error) / (floor + error)).max(1).pow(power - 1);
  excess_.noalias() =
      (1 - kept_.array()).sqrt().matrix().asDiagonal() * components.transpose();
  scales_ =
      (1 - excess_.colwise().squaredNorm().array()).max(kLeastVariance).rsqrt();
}

Matrix Tempered::excess(const Indices& which) const {
  Matrix rows(static_cast<Index>(which.size()), excess_.rows());
  for (Index i = 0; i < rows.rows(); ++i) rows.row(i) = excess_.col(which[i]);
  return rows;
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
  Matrix entries = moments_.lower_among(which, runtime);
  subtract_lower_tcrossprod(excess(which), entries, runtime);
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

Matrix Tempered::block(Range rows, Range columns, Runtime& runtime) const {
  Matrix entries = moments_.block(rows, columns, runtime);
  add_tcrossprod(excess(indices_of(rows)), -excess(indices_of(columns)),
                 entries, runtime);
  runtime.parallel_columns(entries, [&](Index j) {
    to_sizes(scales_.segment(rows.first, rows.size), scales_[columns.first + j],
             entries.col(j));
  });
  return entries;
}

// Y loses the share 1 - sqrt(kept) of its part along each column of E.
UnitVectors Tempered::vectors(Runtime& runtime) const {
  const SampleMoments& data = *moments_.data();
  const Vector shares = (1 - kept_.array().sqrt()) /
                        excess_.rowwise().squaredNorm().array().max(1e-300);
  const auto columns =
      [&, lost = Matrix(-data.combine(excess_.transpose(), runtime) *
                        shares.asDiagonal())](Range some) -> Matrix {
    Matrix y = data.columns(some, runtime);
    add_tcrossprod(lost, excess(indices_of(some)), y, runtime);
    return y * scales_.segment(some.first, some.size).asDiagonal();
  };
  const auto products = [&](Index a, const Indices& others) -> Vector {
    Vector sums = data.products(a, others, runtime);
    for (Index j = 0; j < sums.size(); ++j) {
      sums[j] -= excess_.col(a).dot(excess_.col(others[j]));
    }
    return scales_[a] * sums.cwiseProduct(take_rows(scales_, others));
  };
  return {data.variables(), data.samples(), columns, products};
}

}  // namespace covclust
