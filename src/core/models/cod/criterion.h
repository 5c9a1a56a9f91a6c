// Criterion H of Bunea et al. (2020), section 4.3.
#ifndef COVCLUST_CORE_MODELS_COD_CRITERION_H_
#define COVCLUST_CORE_MODELS_COD_CRITERION_H_

#include "core/cluster/pairwise.h"

namespace covclust {

// For each column of `partitions`, the sum of the squared `distances` of the
// pairs that it joins and the squared `mismatches` of those that it separates.
Vector criterion_h(PairTable<const double> distances,
                   PairTable<const double> mismatches,
                   const Eigen::MatrixXi& partitions, Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_MODELS_COD_CRITERION_H_
