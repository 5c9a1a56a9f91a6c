// ADMM for the K-means SDP. It alternates between the set {B positive
// semi-definite, B 1 = 1, trace rule} and the set {B >= 0}.
#ifndef COVCLUST_CORE_MODELS_PECOK_ADMM_H_
#define COVCLUST_CORE_MODELS_PECOK_ADMM_H_

#include "core/models/pecok/duality.h"

namespace covclust {

class Admm {
 public:
  // Starts from a partition and the M of its failed certificate. Keeps a view
  // of `w`.
  Admm(const MatrixView& w, const PartitionSums& start, Matrix m,
       const TraceRule& rule, Runtime& runtime);

  // Needs the leading eigenpairs, which follow on from those of the step
  // before. A `thorough` step computes them accurately.
  void step(bool thorough);

  // Adjusts the step size so that both residuals fall together.
  void balance();

  // Gives the present iterate this `share` in running means of B and of the
  // multipliers. The iterates circle slowly about the optimum, and their means
  // lie much closer to it. The first share must be 1.
  void average(double share);

  // F, with the present B = 11' / p + F F'.
  const Matrix& factor() const { return factor_; }

  // The mean B, which meets every constraint but B >= 0. All that follows is of
  // the means too.
  const Matrix& solution() const { return mean_b_; }

  // The objective at B, less the price that the multipliers put on its negative
  // entries. It approaches the optimum, from below once they are right.
  double value() const;

  // The size of B's negative entries, relative to B.
  double violation() const;

  // The upper bound from the multipliers. The estimate is cheap, and
  // may be slightly too low; the other is proven.
  double estimated_bound() const;
  double valid_bound() const;

 private:
  double shift() const;
  Index rank() const;
  void update_pairs(bool thorough);

  MatrixView w_;
  TraceRule rule_;
  Runtime& runtime_;
  double rho_;
  // The iterate in {B >= 0} as its positive part, and -N / rho as its negative.
  Matrix state_;
  Matrix b_;
  Matrix factor_;
  Matrix work_;
  Matrix mean_b_;
  Matrix mean_m_;  // of W + N
  // Of the last matrix that was projected, and of its negative.
  Eigenpairs pairs_;
  Eigenpairs lowest_;
  int steps_ = 0;
  double primal_residual_ = 0;
  double dual_residual_ = 0;
};

}  // namespace covclust

#endif  // COVCLUST_CORE_MODELS_PECOK_ADMM_H_
