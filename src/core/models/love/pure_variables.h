// Algorithm 1 of Bing, Bunea, Ning and Wegkamp (2020), made independent of the
// order and the units of the variables.
#ifndef COVCLUST_CORE_MODELS_LOVE_PURE_VARIABLES_H_
#define COVCLUST_CORE_MODELS_LOVE_PURE_VARIABLES_H_

#include "core/base/runtime.h"
#include "core/base/types.h"

namespace covclust {

// One column of labels for each of the `deltas`, in which only pure variables
// are assigned. Two entries of row i of S count as equal if they differ by at
// most delta s_i (s_j + s_l), where s are the standard deviations. A variable
// with no correlation above `least_correlation` is never pure.
Eigen::MatrixXi find_pure_variables(const MatrixView& s,
                                    const VectorView& deltas,
                                    double least_correlation, Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_MODELS_LOVE_PURE_VARIABLES_H_
