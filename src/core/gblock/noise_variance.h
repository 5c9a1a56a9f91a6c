// Estimates the diagonal Gamma of the G-block model without knowing the
// partition: section 5.2 of Bunea et al. (2020).
#ifndef COVCLUST_CORE_GBLOCK_NOISE_VARIANCE_H_
#define COVCLUST_CORE_GBLOCK_NOISE_VARIANCE_H_

#include "core/base/runtime.h"
#include "core/base/types.h"

namespace covclust {

// How a variable's two neighbours are found.
enum class NeighbourRule {
  kFast,   // by the numerator of the scaled COD distance, in O(p^3)
  kExact,  // by (5.6), in O(p^4) at worst
};

// Formula (5.7), for a covariance matrix S. Of equally near neighbours, the
// first is taken.
Vector estimate_noise(const MatrixView& s, NeighbourRule rule,
                      Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_GBLOCK_NOISE_VARIANCE_H_
