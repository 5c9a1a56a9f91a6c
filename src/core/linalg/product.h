// Threaded matrix products on the vector kernels. They use no BLAS, so their
// speed does not depend on which one R is linked to.
#ifndef COVCLUST_CORE_LINALG_PRODUCT_H_
#define COVCLUST_CORE_LINALG_PRODUCT_H_

#include "core/base/runtime.h"
#include "core/base/types.h"

namespace covclust {

// A B
Matrix product(const MatrixView& a, const MatrixView& b, Runtime& runtime);

// A' B
Matrix crossprod(const MatrixView& a, const MatrixView& b, Runtime& runtime);

// A B'
Matrix tcrossprod(const MatrixView& a, const MatrixView& b, Runtime& runtime);

// A' A, exactly symmetric, in half the time.
Matrix crossprod(const MatrixView& a, Runtime& runtime);

// A A', likewise.
Matrix tcrossprod(const MatrixView& a, Runtime& runtime);

// Adds A' A to the lower triangle of `out`. What lies above it is spoilt.
void add_crossprod(const MatrixView& a, Eigen::Ref<Matrix> out,
                   Runtime& runtime);

// The lower triangle of A' A, for an A with rows. What lies above it is not
// set.
Matrix lower_crossprod(const MatrixView& a, Runtime& runtime);

// Takes A A' from the lower triangle of `out`. What lies above it is spoilt.
void subtract_lower_tcrossprod(const MatrixView& a, Matrix& out,
                               Runtime& runtime);

// Adds A B' to `out`.
void add_tcrossprod(const MatrixView& a, const MatrixView& b, Matrix& out,
                    Runtime& runtime);

// Copies the lower triangle of a square matrix onto the upper one.
void mirror_lower(Eigen::Ref<Matrix> x, Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_LINALG_PRODUCT_H_
