// Pieces of the covariance differences that the G-block estimators compare.
#ifndef COVCLUST_CORE_GBLOCK_PROFILES_H_
#define COVCLUST_CORE_GBLOCK_PROFILES_H_

#include "core/cluster/pairwise.h"
#include "core/data/moments.h"

namespace covclust {

// What Delta_ab(c) measures.
enum class Difference {
  kPlain,   // S_ac - S_bc, as in (2.1) of Bunea et al. (2020)
  kScaled,  // cor(X_a - X_b, X_c), as in their (4.1), with 0 / 0 = 0
};

// The matrix whose rows are compared: S, or S diag(S)^(-1/2).
inline BlockSource profiles(const Covariance& s, Difference difference,
                            Runtime& runtime) {
  return [&s, difference, &runtime](Range rows, Range columns) {
    Matrix block = s.moments.block(rows, columns, runtime);
    for (Index j = 0; j < columns.size; ++j) {
      const double scale =
          difference == Difference::kPlain ? s.sd[columns.first + j] : 1.0;
      block.col(j).array() *=
          scale * s.sd.segment(rows.first, rows.size).array();
    }
    return block;
  };
}

// 1 / sd(X_a - X_b) for some b, or 0 where that difference is constant. It
// squares only the ratio of the two scales, so that none overflows.
inline Vector inverse_sd_of_differences(double sd_a, const VectorView& sd_b,
                                        const VectorView& correlations) {
  constexpr double kRounding = 1e-13;  // the error of a computed correlation
  const auto larger = sd_b.array().max(sd_a);
  const Eigen::ArrayXd ratio = sd_b.array().min(sd_a) / larger;
  const Eigen::ArrayXd variance =
      (1 - ratio).square() + 2 * ratio * (1 - correlations.array());
  // Within select(), this would not be vectorised.
  const Eigen::ArrayXd inverse = (larger * variance.sqrt()).inverse();
  return (variance > kRounding).select(inverse, 0.0);
}

}  // namespace covclust

#endif  // COVCLUST_CORE_GBLOCK_PROFILES_H_
