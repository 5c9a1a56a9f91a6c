// Picks the rows of a matrix that best stand for all of them.
#ifndef COVCLUST_CORE_LINALG_SPANNING_ROWS_H_
#define COVCLUST_CORE_LINALG_SPANNING_ROWS_H_

#include "core/base/types.h"

namespace covclust {

// `count` different rows that span a large volume: each is the farthest from
// the span of those before, as in a QR decomposition with pivoting.
std::vector<Index> spanning_rows(const MatrixView& points, Index count);

}  // namespace covclust

#endif  // COVCLUST_CORE_LINALG_SPANNING_ROWS_H_
