// Decides which loadings of a rotated factor model are zero.
#ifndef COVCLUST_CORE_MODELS_LOVE_SELECTION_H_
#define COVCLUST_CORE_MODELS_LOVE_SELECTION_H_

#include "core/base/runtime.h"
#include "core/base/types.h"

namespace covclust {

// A noise variance near 0 is more often a poorly identified one than a true
// one, and must not make its loadings seem exact.
constexpr double kLeastNoise = 0.1;

// Estimated loadings L, whose row j has covariance variances[j] * spread.
struct NoisyLoadings {
  Matrix values;
  Vector variances;
  Matrix spread;
};

struct SelectionRule {
  // A loading stays if its squared z-statistic is at least this.
  double least_statistic;
  // It also goes if it is below this and small beside its row's largest.
  double least_size;
};

struct Selection {
  // L T with the zeros set, and the rest conditioned on them.
  Matrix loadings;
  // The statistics of all dropped loadings, plus least_statistic for each kept:
  // what the zeros add to the deviance, and a penalty.
  double cost;
};

// Backward elimination in each row of L T, in O(K^3) a row.
Selection select_loadings(const NoisyLoadings& l, const Matrix& rotation,
                          const SelectionRule& rule, Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_MODELS_LOVE_SELECTION_H_
