// A test of positive definiteness for large matrices.
#ifndef COVCLUST_CORE_LINALG_CHOLESKY_H_
#define COVCLUST_CORE_LINALG_CHOLESKY_H_

#include "core/base/runtime.h"
#include "core/base/types.h"

namespace covclust {

// Attempts a blocked Cholesky factorisation of the lower triangle, which it
// destroys. Unlike an iterative eigenvalue, the answer is a proof, up to
// rounding.
bool is_positive_definite(Eigen::Ref<Matrix> x, Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_LINALG_CHOLESKY_H_
