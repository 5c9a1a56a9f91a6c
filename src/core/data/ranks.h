// Statistics that depend on the order of each variable's values alone.
#ifndef COVCLUST_CORE_DATA_RANKS_H_
#define COVCLUST_CORE_DATA_RANKS_H_

#include "core/data/columns.h"

namespace covclust {

// Points on each variable's map from values to scores; one column a variable.
struct ScoreKnots {
  Matrix values;
  Matrix scores;
};

// Writes for each stored number its score: score_table[2 r - 2] for the
// mid-rank r, counted from 1. A variable with implicit zeros has the score of
// zero subtracted, so that it stays sparse. Returns the knots at the order
// statistics `knot_places`, counted from 0.
ScoreKnots rank_scores(const Columns& x, const VectorView& score_table,
                       const Eigen::VectorXi& knot_places, double* out,
                       Runtime& runtime);

// Kendall's tau-b of all pairs of variables, in O(n log n) a pair. A constant
// variable gets zeros, on the diagonal too.
void kendall_tau(const Columns& x, Eigen::Ref<Matrix> out, Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_DATA_RANKS_H_
