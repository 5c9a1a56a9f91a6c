// Oblique rotations T of factor loadings L. The rotated loadings are L T, and
// the factors' covariance is the inverse of T' T.
#ifndef COVCLUST_CORE_MODELS_LOVE_ROTATION_H_
#define COVCLUST_CORE_MODELS_LOVE_ROTATION_H_

#include "core/models/love/selection.h"

namespace covclust {

// These throw std::domain_error if what they are given is singular.

// Varimax, then promax with power 4 (Hendrickson and White 1964).
Matrix promax_rotation(const Matrix& loadings, Runtime& runtime);

// Scales the columns so that the factors have unit variance.
Matrix with_unit_factors(Matrix rotation);

struct SparseRotation {
  Matrix rotation;  // scaled so that the factors have unit variance
  double cost;
};

// Alternates between selecting zeros and turning each factor to fit its zeros.
SparseRotation sparsify(const NoisyLoadings& l, Matrix start,
                        const SelectionRule& rule, int max_turns,
                        Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_MODELS_LOVE_ROTATION_H_
