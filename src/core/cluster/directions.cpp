#include "core/cluster/directions.h"

#include <utility>

#include "core/linalg/product.h"

namespace covclust {

Labels cut_directions(const MatrixView& points, int k, Linkage linkage,
                      bool signed_loadings, Runtime& runtime) {
  Matrix directions = points;
  for (Index a = 0; a < points.rows(); ++a) directions.row(a).normalize();
  // With so few coordinates, computing both triangles is faster than mirroring.
  Matrix distances = tcrossprod(directions, directions, runtime);
  runtime.parallel_columns(distances, [&](Index j) {
    auto column = distances.col(j).array();
    column = 1 - column.max((signed_loadings ? -1.0 : 1.0) * column);
  });
  return cut_without_singletons(
      build_tree(std::move(distances), linkage, runtime), k);
}

}  // namespace covclust
