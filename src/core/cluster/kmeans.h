// K-means on the rows of a matrix.
#ifndef COVCLUST_CORE_CLUSTER_KMEANS_H_
#define COVCLUST_CORE_CLUSTER_KMEANS_H_

#include "core/base/runtime.h"
#include "core/base/types.h"

namespace covclust {

// The best of Lloyd's algorithm from the spanning rows and from one k-means++
// start for each column of `uniforms`, which holds k draws on (0, 1). None of
// the k clusters is empty.
Labels kmeans(const MatrixView& points, int k, const MatrixView& uniforms,
              Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_CLUSTER_KMEANS_H_
