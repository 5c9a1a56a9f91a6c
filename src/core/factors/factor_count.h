// How many common factors stand out from the noise in a correlation matrix.
#ifndef COVCLUST_CORE_FACTORS_FACTOR_COUNT_H_
#define COVCLUST_CORE_FACTORS_FACTOR_COUNT_H_

#include "core/data/moments.h"
#include "core/factors/spectrum.h"

namespace covclust {

struct FactorCount {
  // Bias-corrected eigenvalues above 1 + sqrt(p / n) (Fan, Guo and Zheng 2022).
  Index strong;
  // Those, and any weaker factors that stand clear of the rest once each
  // variable is scaled by its noise.
  Index all;
};

// Counts are at most min(n, p) / 2. `spectrum` is that of R itself.
FactorCount count_factors(const Moments& moments, Spectrum& spectrum,
                          Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_FACTORS_FACTOR_COUNT_H_
