// Sparse subspace clustering's self-representation, (3.26) of Noroozi, Rimal
// and Pensky (2021).
#ifndef COVCLUST_CORE_MODELS_PABM_PURSUIT_H_
#define COVCLUST_CORE_MODELS_PABM_PURSUIT_H_

#include "core/base/runtime.h"
#include "core/base/types.h"

namespace covclust {

// Column j lists the items that represent item j, or kUnassigned where fewer
// were of use, and their coefficients.
struct Representation {
  Eigen::MatrixXi items;
  Matrix coefficients;
};

// Orthogonal matching pursuit on the Gram matrix of vectors of unit length.
// Each step adds the other vector that lowers the residual most.
Representation matching_pursuit(const MatrixView& gram, int terms,
                                Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_MODELS_PABM_PURSUIT_H_
