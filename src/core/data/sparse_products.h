// Products of a sparse samples x variables matrix S. They are tiled so that
// what they read at random stays in the cache, and threaded.
#ifndef COVCLUST_CORE_DATA_SPARSE_PRODUCTS_H_
#define COVCLUST_CORE_DATA_SPARSE_PRODUCTS_H_

#include "core/data/columns.h"

namespace covclust {

// Adds S V to `out`.
void add_sparse_product(const Columns& s, const MatrixView& v, Matrix& out,
                        Runtime& runtime);

// Adds S' T to `out`.
void add_sparse_crossprod(const Columns& s, const MatrixView& t, Matrix& out,
                          Runtime& runtime);

// Adds a block of S' S to `out`. If the ranges are the same, it adds only the
// lower triangle.
void add_sparse_gram(const Columns& s, Range rows, Range columns,
                     Eigen::Ref<Matrix> out, Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_DATA_SPARSE_PRODUCTS_H_
