// A sparse samples x variables matrix S in 16-bit integers, for all of S' S at
// once. That is several times faster than in doubles, and the same on every
// processor. Between columns of unit length it errs by about 1e-5.
#ifndef COVCLUST_CORE_DATA_ROUNDED_SPARSE_H_
#define COVCLUST_CORE_DATA_ROUNDED_SPARSE_H_

#include "core/data/sparse_products.h"

namespace covclust {

class RoundedSparse {
 public:
  RoundedSparse(const Columns& s, const SampleTiles& tiles, Runtime& runtime);

  // Adds a block of S' S to `out`.
  void add_gram(Range rows, Range columns, Matrix& out, Runtime& runtime) const;

 private:
  // Where the entries of a variable in one tile of the samples lie.
  Range run(Index tile, Index variable) const;
  void fill_slab(Index tile, Range variables, std::int32_t* slab) const;

  Vector units_;
  Index tiles_;
  Index height_;
  // Tile by tile, and within each variable by variable.
  std::vector<int> starts_;
  std::vector<simd::RoundedEntry> entries_;
};

}  // namespace covclust

#endif  // COVCLUST_CORE_DATA_ROUNDED_SPARSE_H_
