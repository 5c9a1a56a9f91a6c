// Covariances along one mode of array-valued observations. The data are a
// matrix with one row an observation and one column a cell.
#ifndef COVCLUST_CORE_MODELS_ARRAY_FIBRES_H_
#define COVCLUST_CORE_MODELS_ARRAY_FIBRES_H_

#include "core/base/runtime.h"
#include "core/base/types.h"

namespace covclust {

// Sends each cell, times its weight, to one level of the mode within one fibre.
// A fibre is thus a weighted sum over levels of the other modes, and no weight
// matrix is ever formed. Cells with kUnassigned in either place are left out.
struct FibreMap {
  Labels level;
  Labels fibre;
  Vector weight;
};

// The mean over fibres of their covariance matrices, on the given observations.
// With `equalize`, each fibre is first scaled to unit mean variance.
void fibre_covariance(const MatrixView& cells, const Labels& observations,
                      const FibreMap& map, bool equalize,
                      Eigen::Ref<Matrix> out, Runtime& runtime);

// Each observation's mean squared distance from the cells' medians, in units of
// the cells' mean absolute deviations.
Vector observation_sizes(const MatrixView& cells, Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_MODELS_ARRAY_FIBRES_H_
