// How many common factors stand out from the noise in a correlation matrix.
#ifndef COVCLUST_CORE_FACTORS_FACTOR_COUNT_H_
#define COVCLUST_CORE_FACTORS_FACTOR_COUNT_H_

#include "core/data/moments.h"
#include "core/factors/spectrum.h"

namespace covclust {

// The bias-corrected eigenvalues above 1 + sqrt(p / n) (Fan, Guo and Zheng
// 2022), up to min(n, p) / 2. `spectrum` is that of R itself.
Index count_strong_factors(const Moments& moments, Spectrum& spectrum);

// Given rough loadings of the `strong` factors, counts those and any weaker
// ones that stand clear of the rest once each variable is scaled by its noise.
Index count_all_factors(const Moments& moments, const MatrixView& strong,
                        Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_FACTORS_FACTOR_COUNT_H_
