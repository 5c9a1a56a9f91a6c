// Inverses of small matrices. Each of Eigen's decompositions adds much to the
// size of the library, so only decompositions.cpp instantiates one.
#ifndef COVCLUST_CORE_LINALG_DECOMPOSITIONS_H_
#define COVCLUST_CORE_LINALG_DECOMPOSITIONS_H_

#include "core/base/types.h"

namespace covclust {

// The inverse of the lower Cholesky factor of X, so that F X F' = I and
// F' F is the inverse of X. Reads the lower triangle. Throws std::domain_error
// unless X is positive definite.
Matrix inverse_cholesky(const MatrixView& x);

// The inverse of a positive definite matrix, with the same exception.
Matrix inverse_spd(const MatrixView& x);

// The inverse of a whole square matrix, through X' X: only for a well
// conditioned X. Throws std::domain_error for any other.
Matrix inverse(const MatrixView& x);

}  // namespace covclust

#endif  // COVCLUST_CORE_LINALG_DECOMPOSITIONS_H_
