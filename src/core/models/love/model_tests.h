// Whether a model with free loadings holds, and which parts of it beat chance.
#ifndef COVCLUST_CORE_MODELS_LOVE_MODEL_TESTS_H_
#define COVCLUST_CORE_MODELS_LOVE_MODEL_TESTS_H_

#include "core/search/chance.h"

namespace covclust {

struct RoughFactors {
  Matrix loadings;
  bool holds;
};

// A rough factor analysis from `start`. It holds if it leaves little more than
// sampling error within each of the `tested` sets of variables.
RoughFactors rough_factors(const Moments& moments, const Matrix& start,
                           const std::vector<Indices>& tested,
                           const SearchOptions& options, Runtime& runtime);

struct Verdict {
  // Each cluster's false discovery rate, and whether that is low enough.
  Vector rates;
  std::vector<bool> real;
  // Whether each variable has one loading only, which chance could give.
  std::vector<bool> stray;
};

// Each cluster stands for the variables whose largest standardised loading is
// on it.
Verdict against_chance(const Moments& moments, const MatrixView& loadings,
                       const Chance& chance, const SearchOptions& options,
                       Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_MODELS_LOVE_MODEL_TESTS_H_
