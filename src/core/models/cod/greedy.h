// The COD algorithm of Bunea et al. (2020), section 4.1.
#ifndef COVCLUST_CORE_MODELS_COD_GREEDY_H_
#define COVCLUST_CORE_MODELS_COD_GREEDY_H_

#include "core/cluster/pairwise.h"

namespace covclust {

// Whether a variable must be close to either or to both of a cluster's seeds.
enum class JoinRule { kOr, kAnd };

// One column of labels for each threshold. Of equally close pairs, the first in
// the table seeds the cluster.
Eigen::MatrixXi greedy_partitions(PairTable<const double> distances,
                                  const VectorView& thresholds, JoinRule rule,
                                  Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_MODELS_COD_GREEDY_H_
