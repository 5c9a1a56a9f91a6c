// Decompositions of dense matrices. Each of Eigen's adds much to the size of
// the library, so only decompositions.cpp instantiates them.
#ifndef COVCLUST_CORE_LINALG_DECOMPOSITIONS_H_
#define COVCLUST_CORE_LINALG_DECOMPOSITIONS_H_

#include "core/base/runtime.h"
#include "core/base/types.h"

namespace covclust {

// The inverse of the lower Cholesky factor of X, so that F X F' = I and
// F' F is the inverse of X. Reads the lower triangle. Throws std::domain_error
// unless X is positive definite.
Matrix inverse_cholesky(const MatrixView& x);

// The inverse of a positive definite matrix, with the same exception.
Matrix inverse_spd(const MatrixView& x);

// The inverse of a square matrix. Throws std::domain_error if it is nearly
// singular.
Matrix inverse(const MatrixView& x);

// X = Q S, for an orthogonal Q and a positive semi-definite S.
struct Polar {
  Matrix orthogonal;    // Q, the orthogonal matrix nearest to X
  double nuclear_norm;  // the trace of S
};

// For a square matrix. Throws std::domain_error unless it is finite.
Polar polar_decomposition(const MatrixView& x);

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

}  // namespace covclust

#endif  // COVCLUST_CORE_LINALG_DECOMPOSITIONS_H_
