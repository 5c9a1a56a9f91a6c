// Copies matrices into the panel layout that the vector kernels read.
#ifndef COVCLUST_CORE_LINALG_PANELS_H_
#define COVCLUST_CORE_LINALG_PANELS_H_

#include <memory>

#include "core/base/types.h"
#include "core/linalg/simd/kernels.h"

namespace covclust {

// Items that each have `depth` coordinates: the rows or the columns of a
// matrix. It does not own the numbers.
struct Items {
  const double* data;
  Index count;
  Index depth;
  Index item_step;
  Index depth_step;
};

inline Items rows_of(const MatrixView& x) {
  return {x.data(), x.rows(), x.cols(), 1, x.outerStride()};
}

inline Items columns_of(const MatrixView& x) {
  return {x.data(), x.cols(), x.rows(), x.outerStride(), 1};
}

// Room for `items` items in panels of `width`, aligned to a cache line.
class Panels {
 public:
  Panels(Index items, Index max_depth, Index width);

  // Stores the coordinates `depth` of the items `which`, starting at the place
  // of item `place`, a multiple of the width. Pads the last panel with zeros.
  void pack(const Items& items, Range which, Range depth, Index place = 0);

  // The panel that starts with item `place`.
  const double* at(Index place) const { return data_ + place * max_depth_; }

 private:
  Index max_depth_;
  Index width_;
  std::unique_ptr<double[]> storage_;
  double* data_;
};

}  // namespace covclust

#endif  // COVCLUST_CORE_LINALG_PANELS_H_
