#include "core/cluster/directions.h"

#include <cmath>

#include "core/linalg/product.h"

namespace covclust {

void cosine_distances(const MatrixView& points, bool signed_loadings,
                      PairTable<double> out, Runtime& runtime) {
  constexpr Index kBlock = 48;
  const Index p = points.rows();
  Matrix directions = points;
  for (Index a = 0; a < p; ++a) directions.row(a).normalize();
  runtime.parallel_for(piece_count(p, kBlock), [&](Index task) {
    const Range some = piece_range(task, p, kBlock);
    const Matrix cosines =
        tcrossprod(directions.bottomRows(p - some.first),
                   directions.middleRows(some.first, some.size), runtime);
    for (Index a = some.first; a < some.end(); ++a) {
      for (Index b = a + 1; b < p; ++b) {
        const double cosine = cosines(b - some.first, a - some.first);
        out(a, b) = 1 - (signed_loadings ? std::abs(cosine) : cosine);
      }
    }
  });
}

Labels cut_directions(const MatrixView& points, int k, Linkage linkage,
                      bool signed_loadings, Runtime& runtime) {
  const Index p = points.rows();
  Vector storage(p * (p - 1) / 2);
  const PairTable<double> distances{storage.data(), p};
  cosine_distances(points, signed_loadings, distances, runtime);
  return cut_without_singletons(build_tree(distances, linkage, runtime), k);
}

}  // namespace covclust
