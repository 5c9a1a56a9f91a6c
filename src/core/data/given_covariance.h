// Checks and prepares a covariance matrix that a user gave, without copies.
#ifndef COVCLUST_CORE_DATA_GIVEN_COVARIANCE_H_
#define COVCLUST_CORE_DATA_GIVEN_COVARIANCE_H_

#include "core/base/runtime.h"
#include "core/base/types.h"

namespace covclust {

// The gravest first.
enum class Flaw : int {
  kMissing,
  kInfinite,
  kNegativeVariance,
  kAsymmetric,
  kBeyondOne,
  kNone,
};

// The gravest flaw in each variable's row and column. `tolerance` is the error
// allowed in a correlation.
std::vector<Flaw> find_flaws(const MatrixView& s, double tolerance,
                             Runtime& runtime);

// The mean of S and its transpose, on the variables `which`, each divided by
// its entry of `units`.
void symmetric_part(const MatrixView& s, const Eigen::VectorXi& which,
                    const VectorView& units, Eigen::Ref<Matrix> out,
                    Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_DATA_GIVEN_COVARIANCE_H_
