// The QR algorithm for symmetric matrices (Golub and Van Loan, Matrix
// Computations, section 8.3), with checkpoints. It is no faster than Eigen's
// solver, but that cannot be interrupted, and was measured to take 0.7 s at
// order 700, 2.6 s at 1,000 and 6 s at 1,500. Call it through decompositions.h.
#ifndef COVCLUST_CORE_LINALG_LARGE_EIGEN_H_
#define COVCLUST_CORE_LINALG_LARGE_EIGEN_H_

#include "core/linalg/decompositions.h"

namespace covclust {

// Reads the lower triangle, which must be finite.
Eigenpairs large_eigen(const MatrixView& x, bool with_vectors,
                       Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_LINALG_LARGE_EIGEN_H_
