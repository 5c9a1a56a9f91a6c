// Lists of each item's most similar others, and an exact search of all pairs of
// unit vectors.
#ifndef COVCLUST_CORE_CLUSTER_NEIGHBOURS_H_
#define COVCLUST_CORE_CLUSTER_NEIGHBOURS_H_

#include "core/base/partition.h"
#include "core/base/runtime.h"

namespace covclust {

// Column a lists the variables that are most like a, the closest first, and the
// sizes of their correlations. Places that are not filled hold kUnassigned and
// 0.
struct Neighbours {
  Neighbours() = default;
  Neighbours(Index count, Index items)
      : variables(Eigen::MatrixXi::Constant(count, items, kUnassigned)),
        sizes(Matrix::Zero(count, items)) {}

  // What a size must pass to enter the list of a.
  double least(Index a) const { return sizes(sizes.rows() - 1, a); }

  // Puts b on the list of a, if it passes. No pair may be offered twice.
  void offer(Index a, Index b, double size);

  // Offers each entry to the variables of its row and its column. If those are
  // the same range, only the entries below the diagonal are read.
  void offer_all(const Matrix& entries, Range rows, Range columns);

  Eigen::MatrixXi variables;
  Matrix sizes;
};

// Cuts the items into cells of a `size`, and calls compare(rows, columns) for
// each pair of cells, and for each cell with itself. Calls that run at once
// share no item.
void for_cell_pairs(Index items, Index size, Runtime& runtime,
                    const std::function<void(Range, Range)>& compare);

// Vectors of unit length, which need not all exist at once.
struct UnitVectors {
  Index count;
  Index length;
  // Some of them, as columns.
  std::function<Matrix(Range)> columns;
  // The inner products of one with some others.
  std::function<Vector(Index, const Indices&)> products;
};

// The neighbours by inner products, or by their sizes if `signed_loadings`. All
// pairs are compared in 8-bit integers, which errs by about a hundredth of the
// spread of chance products and is the same on every processor. The best are
// then settled.
Neighbours exact_neighbours(const UnitVectors& vectors, Index count,
                            bool signed_loadings, Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_CLUSTER_NEIGHBOURS_H_
