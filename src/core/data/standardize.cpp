#include "core/data/standardize.h"

#include <cmath>

namespace covclust {
namespace {

// A residual with less than this share of the sum of squares is rounding error.
constexpr double kNegligibleShare = 1e-13;

// Dividing by this power of two is exact, and brings the values near 1.
double binary_magnitude(const VectorView& values) {
  const double largest = values.size() == 0 ? 0 : values.cwiseAbs().maxCoeff();
  return largest > 0 ? std::ldexp(1.0, std::ilogb(largest)) : 1.0;
}

}  // namespace

Standardization standardize(const Columns& x, const VectorView& weights,
                            const MatrixView& basis, double* out,
                            Runtime& runtime) {
  const Index q = basis.cols();
  const Vector constant_coordinates = basis.transpose() * weights;
  Standardization result{Vector(x.variables), Matrix(x.variables, q),
                         Matrix::Zero(x.sparse() ? x.variables : 0, q)};
  x.for_each(4 + 2 * q, runtime, [&](Index a) {
    const Range entries = x.entries(a);
    Vector scratch(out == nullptr ? entries.size : 0);
    Eigen::Map<Vector> column(
        out == nullptr ? scratch.data() : out + entries.first, entries.size);
    const double magnitude = binary_magnitude(x.stored(a));
    column = x.stored(a) / magnitude;

    // A column with an implicit zero cannot have a mean far beyond its spread,
    // so only full columns need, and get, explicit centring.
    const bool full = entries.size == x.samples;
    Vector coordinates = Vector::Zero(q);
    double shift = 0;
    if (full) {
      shift = column.mean();
      column = (column.array() - shift) * weights.array();
      for (Index j = 0; j < q; ++j) coordinates[j] = basis.col(j).dot(column);
    } else {
      for (Index e = 0; e < entries.size; ++e) {
        const Index sample = x.sample_of[entries.first + e];
        column[e] *= weights[sample];
        coordinates += column[e] * basis.row(sample).transpose();
      }
    }
    const double total = column.squaredNorm();
    double residual = total - coordinates.squaredNorm();
    if (full) {
      for (Index j = 0; j < q; ++j) column -= coordinates[j] * basis.col(j);
      residual = column.squaredNorm();
    }

    const double norm =
        residual > kNegligibleShare * total ? std::sqrt(residual) : 0.0;
    const double factor = norm > 0 ? 1 / norm : 0.0;
    column *= factor;
    if (!full) result.offset.row(a) = factor * coordinates;
    result.norms[a] = norm * magnitude;
    result.coordinates.row(a) =
        (coordinates + shift * constant_coordinates) * magnitude;
  });
  return result;
}

}  // namespace covclust
