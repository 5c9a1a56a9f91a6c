#include "core/linalg/spanning_rows.h"

namespace covclust {

std::vector<Index> spanning_rows(const MatrixView& points, Index count) {
  Matrix rest = points.transpose();
  std::vector<Index> rows;
  while (static_cast<Index>(rows.size()) < count) {
    Vector norms = rest.colwise().squaredNorm();
    for (const Index row : rows) norms[row] = -1;
    Index pivot = 0;
    norms.maxCoeff(&pivot);
    rows.push_back(pivot);
    const Vector direction = rest.col(pivot).normalized();
    for (Index i = 0; i < rest.cols(); ++i) {
      rest.col(i) -= direction.dot(rest.col(i)) * direction;
    }
  }
  return rows;
}

}  // namespace covclust
