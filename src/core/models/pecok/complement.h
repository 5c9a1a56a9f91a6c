// Coordinates on the complement of the constant vector. A feasible B is
// 11' / p plus a matrix on this complement, which has p - 1 dimensions.
#ifndef COVCLUST_CORE_MODELS_PECOK_COMPLEMENT_H_
#define COVCLUST_CORE_MODELS_PECOK_COMPLEMENT_H_

#include "core/linalg/partial_eigen.h"

namespace covclust {

// The p - 1 coordinates of the centred columns of `v`.
Matrix to_complement(const MatrixView& v);

// The vectors of length p with these coordinates.
Matrix from_complement(const MatrixView& coordinates);

// A symmetric matrix, restricted to the complement. The operator does not copy.
SymmetricOperator restricted_operator(const Matrix& m, Runtime& runtime);

// The same as a matrix, which overwrites the top left corner of `m`.
Eigen::Block<Matrix> restrict_in_place(Matrix& m);

}  // namespace covclust

#endif  // COVCLUST_CORE_MODELS_PECOK_COMPLEMENT_H_
