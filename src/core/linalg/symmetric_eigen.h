// The QR algorithm for symmetric matrices (Golub and Van Loan, Matrix
// Computations, section 8.3), on the vector kernels. Eigen's solver cannot be
// interrupted, and uses only the instructions that every processor has.
#ifndef COVCLUST_CORE_LINALG_SYMMETRIC_EIGEN_H_
#define COVCLUST_CORE_LINALG_SYMMETRIC_EIGEN_H_

#include "core/base/runtime.h"
#include "core/base/types.h"

namespace covclust {

// By falling eigenvalue.
struct Eigenpairs {
  Vector values;
  Matrix vectors;
  // False if an iterative solver ran out of steps.
  bool converged = true;
};

// These read the lower triangle, and throw std::domain_error unless it is
// finite.
Eigenpairs symmetric_eigen(const MatrixView& x, Runtime& runtime);
Vector symmetric_eigenvalues(const MatrixView& x, Runtime& runtime);

// All the values, but only so many leading vectors.
Eigenpairs symmetric_eigen(const MatrixView& x, Index count, Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_LINALG_SYMMETRIC_EIGEN_H_
