// Decompositions of dense matrices. Each of Eigen's adds much to the size of
// the library, so only decompositions.cpp instantiates them.
#ifndef COVCLUST_CORE_LINALG_DECOMPOSITIONS_H_
#define COVCLUST_CORE_LINALG_DECOMPOSITIONS_H_

#include "core/linalg/symmetric_eigen.h"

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

// For a square matrix. It works from X' X, so the error is that of rounding
// times the square of the condition number. Throws std::domain_error if X is
// nearly singular.
Polar polar_decomposition(const MatrixView& x, Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_LINALG_DECOMPOSITIONS_H_
