// Products of a sparse samples x variables matrix S. They are tiled so that
// what they read at random stays in the cache, and threaded.
#ifndef COVCLUST_CORE_DATA_SPARSE_PRODUCTS_H_
#define COVCLUST_CORE_DATA_SPARSE_PRODUCTS_H_

#include "core/data/columns.h"
#include "core/linalg/simd/kernels.h"

namespace covclust {

// So many rows of a dense operand stay in the level-2 cache.
constexpr Index kSparseTile = 1024;

// S with its samples cut into tiles of equal height. It does not own S.
class SampleTiles {
 public:
  explicit SampleTiles(const Columns& s);

  Index count() const { return piece_count(s_.samples, height_); }
  Index variables() const { return s_.variables; }
  Range samples(Index tile) const {
    return piece_range(tile, s_.samples, height_);
  }

  // A variable's entries in one tile.
  simd::SparseRun run(Index tile, Index variable) const {
    const int first = starts_(variable, tile);
    return {s_.values + first, s_.sample_of + first,
            starts_(variable, tile + 1) - first, tile * height_};
  }

 private:
  Columns s_;
  Index height_;
  Eigen::MatrixXi starts_;
};

// Adds S V to `out`.
void add_sparse_product(const SampleTiles& s, const MatrixView& v, Matrix& out,
                        Runtime& runtime);

// Adds S' T to `out`.
void add_sparse_crossprod(const SampleTiles& s, const MatrixView& t,
                          Matrix& out, Runtime& runtime);

// Adds a block of S' S to `out`. If the ranges are the same, it adds only the
// lower triangle.
void add_sparse_gram(const Columns& s, Range rows, Range columns,
                     Eigen::Ref<Matrix> out, Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_DATA_SPARSE_PRODUCTS_H_
