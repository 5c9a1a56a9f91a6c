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

  // Needs a few eigenpairs, which start from those of the step before. A
  // `thorough` step computes them more accurately.
  void step(bool thorough);

  // Adjusts the step size so that both residuals fall together.
  void balance();

  // B, which meets every constraint but B >= 0, and F with B = 11' / p + F F'.
  const Matrix& solution() const { return b_; }
  const Matrix& factor() const { return factor_; }

  // The objective at B, less the price that the multipliers put on its negative
  // entries. It approaches the optimum, from below once they are right.
  double value() const;

  // The size of B's negative entries, relative to B.
  double violation() const;

  // The upper bound from the present multipliers. The estimate is cheap, and
  // may be slightly too low; the other is proven.
  double estimated_bound();
  double valid_bound();

 private:
  void project(int steps);
  void update_dual_pairs(int steps);

  MatrixView w_;
  TraceRule rule_;
  Runtime& runtime_;
  double rho_;
  // The iterate in {B >= 0} as its positive part, and -N / rho as its negative.
  Matrix state_;
  Matrix b_;
  Matrix factor_;
  Matrix work_;
  Eigenpairs pairs_;       // of the last projection
  Eigenpairs dual_pairs_;  // of W + N
  double primal_residual_ = 0;
  double dual_residual_ = 0;
};

}  // namespace covclust

#endif  // COVCLUST_CORE_MODELS_PECOK_ADMM_H_
