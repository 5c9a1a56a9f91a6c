// The greedy partition at one threshold, without comparing all pairs in full. A
// distance is a maximum over all third variables, so a few of them show which
// pairs are beyond the threshold.
#ifndef COVCLUST_CORE_MODELS_COD_SCREEN_H_
#define COVCLUST_CORE_MODELS_COD_SCREEN_H_

#include "core/models/cod/distances.h"
#include "core/models/cod/greedy.h"

namespace covclust {

// Groups such that no pair from two of them is within the `threshold`, as the
// first so many variables show, the `probes`.
Labels cod_neighbourhoods(const Covariance& s, Difference difference,
                          Index probes, double threshold, Runtime& runtime);

// The partition of variables that come in such groups, of these `sizes`.
Labels greedy_within(const Covariance& s, Difference difference,
                     const std::vector<int>& sizes, double threshold,
                     JoinRule rule, Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_MODELS_COD_SCREEN_H_
