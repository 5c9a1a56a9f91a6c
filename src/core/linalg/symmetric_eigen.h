// All eigenvalues of a dense symmetric matrix, by the QR algorithm (Golub and
// Van Loan, Matrix Computations, section 8.3). Eigen's own solver cannot be
// interrupted, and takes seconds from an order of about 1,000.
#ifndef COVCLUST_CORE_LINALG_SYMMETRIC_EIGEN_H_
#define COVCLUST_CORE_LINALG_SYMMETRIC_EIGEN_H_

#include "core/base/runtime.h"
#include "core/base/types.h"

namespace covclust {

// By falling eigenvalue.
struct Eigenpairs {
  Vector values;
  Matrix vectors;
};

// These read the lower triangle, and throw std::domain_error unless it is
// finite.
Eigenpairs symmetric_eigen(const MatrixView& x, Runtime& runtime);
Vector symmetric_eigenvalues(const MatrixView& x, Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_LINALG_SYMMETRIC_EIGEN_H_
