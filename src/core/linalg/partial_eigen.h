// The largest eigenvalues of a symmetric operator, by a restarted block Krylov
// method. The core does not use a Lanczos library because it needs two things
// that those lack: products with many vectors at once, which read the data once
// for the whole block, and warm starts from a subspace.
#ifndef COVCLUST_CORE_LINALG_PARTIAL_EIGEN_H_
#define COVCLUST_CORE_LINALG_PARTIAL_EIGEN_H_

#include <functional>

#include "core/base/runtime.h"
#include "core/base/types.h"
#include "core/linalg/decompositions.h"

namespace covclust {

// Multiplies by a symmetric matrix with `size` rows.
struct SymmetricOperator {
  Index size;
  std::function<Matrix(const MatrixView&)> times;
};

// Does not copy the numbers of `x`.
SymmetricOperator as_operator(const MatrixView& x, Runtime& runtime);

struct EigenOptions {
  // A pair has converged when |A v - lambda v| <= tolerance |lambda|.
  double tolerance = 1e-6;
  // The most block products. The best pairs so far are returned after that,
  // marked as not converged; their values are never too large.
  int max_steps = 60;
};

// `start` may hold any number of guesses, and may be empty. The result is the
// same on every run.
Eigenpairs leading_eigenpairs(const SymmetricOperator& a, Index count,
                              const Matrix& start, const EigenOptions& options,
                              Runtime& runtime);

// One step of subspace iteration, for an operator that changes slowly. It takes
// one product, and brings the orthonormal `basis` closer to the leading
// eigenvectors. `lowest` is about the least eigenvalue. The result has `count`
// vectors, and values for those of them that `basis` had.
Eigenpairs follow_eigenpairs(const SymmetricOperator& a, Index count,
                             const Matrix& basis, double lowest,
                             Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_LINALG_PARTIAL_EIGEN_H_
