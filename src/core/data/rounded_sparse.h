// A sparse matrix S in 16-bit integers. Its products are several times faster
// than in doubles, and the same on every processor. Between columns of unit
// length they err by about 1e-5, far less than sampling does.
#ifndef COVCLUST_CORE_DATA_ROUNDED_SPARSE_H_
#define COVCLUST_CORE_DATA_ROUNDED_SPARSE_H_

#include <memory>

#include "core/data/sparse_products.h"

namespace covclust {

class RoundedSparse {
 public:
  // S is the samples x variables matrix `s`, or its transpose.
  static RoundedSparse of(const Columns& s, const SampleTiles& tiles,
                          Runtime& runtime);
  static RoundedSparse transpose_of(const Columns& s, Runtime& runtime);

  // Adds a block of S' S to `out`. If the ranges are the same, the result is
  // right only in the lower triangle.
  void add_gram(Range rows, Range columns, Matrix& out, Runtime& runtime) const;

  // Adds S' T to `out`.
  void add_crossprod(const MatrixView& t, Matrix& out, Runtime& runtime) const;

 private:
  RoundedSparse(const Vector& norms, Index rows, Index height, Index entries);

  Index tiles() const { return piece_count(rows_, height_); }
  int* starts(Index tile) { return &starts_[tile * units_.size()]; }
  // Where the entries of a column in one tile of the rows lie.
  Range run(Index tile, Index column) const;
  void fill_slab(Index tile, Range columns, std::int32_t* slab) const;
  // Adds to `sums` the products of a slab with a tile of some columns.
  void meet_slab(Index tile, Range columns, const std::int32_t* slab,
                 Eigen::MatrixXi& sums, Runtime& runtime) const;

  Vector units_;
  Index rows_;
  Index height_;
  // Tile by tile, and within each column by column.
  std::vector<int> starts_;
  std::unique_ptr<simd::RoundedEntry[]> entries_;
};

}  // namespace covclust

#endif  // COVCLUST_CORE_DATA_ROUNDED_SPARSE_H_
