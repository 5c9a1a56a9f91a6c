// The basis is the first p - 1 columns of the Householder reflection that takes
// the last unit vector to the constant direction: column j is e_j - h, with
// h = (1 / (p + sqrt(p)), ..., 1 / (p + sqrt(p)), 1 / sqrt(p)).
#include "core/models/pecok/complement.h"

#include <cmath>

#include "core/linalg/product.h"

namespace covclust {
namespace {

Vector common_part(Index size) {
  const auto p = static_cast<double>(size);
  Vector h = Vector::Constant(size, 1 / (p + std::sqrt(p)));
  h[size - 1] = 1 / std::sqrt(p);
  return h;
}

}  // namespace

Matrix to_complement(const MatrixView& v) {
  const Vector h = common_part(v.rows());
  Matrix coordinates(v.rows() - 1, v.cols());
  for (Index j = 0; j < v.cols(); ++j) {
    coordinates.col(j) = v.col(j).head(v.rows() - 1).array() - h.dot(v.col(j));
  }
  return coordinates;
}

Matrix from_complement(const MatrixView& coordinates) {
  const Vector h = common_part(coordinates.rows() + 1);
  Matrix v(h.size(), coordinates.cols());
  for (Index j = 0; j < v.cols(); ++j) {
    v.col(j) = -coordinates.col(j).sum() * h;
    v.col(j).head(coordinates.rows()) += coordinates.col(j);
  }
  return v;
}

SymmetricOperator restricted_operator(const Matrix& m, Runtime& runtime) {
  return {
      m.rows() - 1, [&m, &runtime](const MatrixView& coordinates) {
        return to_complement(product(m, from_complement(coordinates), runtime));
      }};
}

Eigen::Block<Matrix> restrict_in_place(Matrix& m) {
  const Index size = m.rows() - 1;
  const Vector h = common_part(m.rows());
  Vector mh(m.rows());
  for (Index j = 0; j < m.cols(); ++j) mh[j] = h.dot(m.col(j));
  const double hmh = h.dot(mh);
  for (Index j = 0; j < size; ++j) {
    m.col(j).array() += hmh - mh[j] - mh.array();
  }
  return m.topLeftCorner(size, size);
}

}  // namespace covclust
