#include "core/models/love/model_tests.h"

#include <cmath>
#include <stdexcept>

#include "core/factors/factor_analysis.h"
#include "core/linalg/product.h"
#include "core/search/model.h"

namespace covclust {
namespace {

// The count misses weak factors, which leaves a little more than sampling error
// even where the model holds.
constexpr double kMostFreeMisfit = 1.2;

constexpr double kRoughTolerance = 0.005;
constexpr int kRoughSteps = 30;

}  // namespace

RoughFactors rough_factors(const Moments& moments, const Matrix& start,
                           const std::vector<Indices>& tested,
                           const SearchOptions& options, Runtime& runtime) {
  try {
    const Matrix loadings =
        fit_factors(moments, start, kRoughTolerance, kRoughSteps, runtime)
            .loadings;
    const auto holds_among = [&](const Indices& which) {
      return misfit(moments.lower_among(which, runtime),
                    tcrossprod(take_rows(loadings, which), runtime),
                    moments.degrees(), true, options) <= kMostFreeMisfit;
    };
    return {loadings, std::all_of(tested.begin(), tested.end(), holds_among)};
  } catch (const std::domain_error&) {
    // A given matrix can be too far from positive definite for a likelihood.
    return {start, false};
  }
}

Verdict against_chance(const Moments& moments, const MatrixView& loadings,
                       const Chance& chance, const SearchOptions& options,
                       Runtime& runtime) {
  const Membership main =
      strongest_entries(loadings, Vector::Ones(loadings.cols()));
  Verdict verdict{Vector::Ones(loadings.cols()), {}, {}};
  verdict.rates.head(main.clusters()) =
      discovery_rates(chance.expected(moments, main, runtime));
  for (Index k = 0; k < loadings.cols(); ++k) {
    verdict.real.push_back(verdict.rates[k] <= options.false_discovery_rate);
  }
  const Vector best =
      best_correlations(moments, main, true, Moves::kAll, runtime);
  const Vector least = chance.least_correlations(main, best, runtime);
  for (Index a = 0; a < loadings.rows(); ++a) {
    verdict.stray.push_back(best[a] < least[a] &&
                            (loadings.row(a).array() != 0).count() == 1);
  }
  return verdict;
}

}  // namespace covclust
