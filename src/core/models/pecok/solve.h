// Solves the K-means SDP, and rounds it to a partition.
#ifndef COVCLUST_CORE_MODELS_PECOK_SOLVE_H_
#define COVCLUST_CORE_MODELS_PECOK_SOLVE_H_

#include "core/models/pecok/duality.h"

namespace covclust {

struct SdpOptions {
  double tolerance;  // on the relative duality gap
  int max_iterations;
  bool keep_solution;
};

struct SdpResult {
  Labels labels;       // the best partition found
  double objective;    // its value
  double upper_bound;  // on the SDP's optimum; valid even without convergence
  bool certified;      // the partition attains the bound
  bool converged;
  int iterations;
  Matrix solution;  // B, if it is to be kept and is not the partition's own
};

// Improves `start` by local search and tries to certify it. Only if that fails
// does it run ADMM. Under a penalty, the partition has as many clusters as the
// rounded trace of B.
SdpResult solve_sdp(const MatrixView& w, const Labels& start,
                    const TraceRule& rule, const SdpOptions& options,
                    Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_MODELS_PECOK_SOLVE_H_
