// Upper bounds on the SDP (5.4) of Bunea et al. (2020):
//   maximise <W, B> over positive semi-definite B with B 1 = 1 and B >= 0.
//
// For any N >= 0 and M = W + N, <W, B> <= <M, B>. On the complement of the
// constant vector a feasible B lies between 0 and I, so the leading eigenvalues
// of M there bound <M, B>.
#ifndef COVCLUST_CORE_MODELS_PECOK_DUALITY_H_
#define COVCLUST_CORE_MODELS_PECOK_DUALITY_H_

#include <optional>

#include "core/linalg/decompositions.h"
#include "core/models/pecok/local_search.h"

namespace covclust {

// What the SDP does about the trace of B: fixes it at `k`, or, if there is a
// `penalty`, leaves it free and subtracts penalty * trace from the objective.
struct TraceRule {
  int k;
  std::optional<double> penalty;

  double charge(double trace) const { return penalty.value_or(0) * trace; }
};

// M for the multipliers N that prove a partition optimal, if it is well enough
// separated. Its indicators then span an eigenspace of M, with eigenvalue
// `level`.
struct Certificate {
  Matrix m;
  double level;
};

Certificate build_certificate(const MatrixView& w, const PartitionSums& sums,
                              const TraceRule& rule, Runtime& runtime);

// The bound, if `leading` are the leading eigenvalues of M on the complement.
double bound_from_eigenvalues(const Matrix& m, const Vector& leading,
                              const TraceRule& rule);

// The bound that holds if M on the complement is at most (level + margin) I
// plus what the `leading` pairs have above `level`; nothing if a Cholesky
// factorisation does not prove that. The pairs need only be orthonormal.
std::optional<double> proven_bound(Matrix m, const Eigenpairs& leading,
                                   double level, double margin,
                                   const TraceRule& rule, Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_MODELS_PECOK_DUALITY_H_
