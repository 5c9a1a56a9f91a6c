#include "core/search/survey.h"

#include <cmath>

#include "core/factors/factor_count.h"

namespace covclust {
namespace {

// A few more components than factors give weak clusters their chance.
constexpr Index kSpareComponents = 3;

// The seeds that a cluster should have, and the fewest that will do.
constexpr Index kSeedsPerCluster = 10;
constexpr Index kLeastSeedsPerCluster = 4;

// The 99th percentile of chi-squared, by Wilson and Hilferty's cube.
double chi_squared_99(double degrees) {
  const double variance = 2 / (9 * degrees);
  return degrees * std::pow(1 - variance + 2.326 * std::sqrt(variance), 3);
}

}  // namespace

Survey survey_factors(const Moments& moments, double full_degrees, Index least,
                      const SearchOptions& options, Runtime& runtime) {
  const Index p = moments.variables();
  const double rank = std::min(static_cast<double>(p), full_degrees);
  Spectrum spectrum(moments, Vector::Ones(p), runtime);
  Survey survey;
  survey.tempered =
      std::clamp<Index>(static_cast<Index>(rank * options.tempered_share), 2,
                        options.most_tempered);
  const Index wanted =
      std::min(std::max(survey.tempered, least), static_cast<Index>(rank));
  spectrum.prepare(wanted);
  survey.count = count_strong_factors(moments, spectrum);
  survey.components = spectrum.components(std::max(survey.count, wanted));
  const MatrixView strong = survey.leading(survey.count + kSpareComponents);
  survey.explained = strong.rowwise().squaredNorm();
  const auto width = static_cast<double>(strong.cols());
  const double high = chi_squared_99(width);
  survey.noise = high / (high + std::max(moments.degrees() - width, 1.0));
  survey.typical = spread_over(rising_order(survey.explained), options.seeds);
  return survey;
}

Indices pick_seeds(const Survey& survey, Index k,
                   const SearchOptions& options) {
  Indices ranked = rising_order(-survey.explained);
  const Index count =
      std::max((survey.explained.array() > survey.noise).count(),
               std::min(kLeastSeedsPerCluster * k, survey.explained.size()));
  ranked.resize(count);
  const Index limit = std::max(options.seeds, kSeedsPerCluster * k);
  if (count <= limit) return ranked;
  const Vector excess =
      (take_rows(survey.explained, ranked).array() - survey.noise).max(0) +
      1e-3;
  const double step = excess.sum() / static_cast<double>(limit);
  Indices seeds;
  double mass = 0;
  double last = -1;
  for (Index i = 0; i < count; ++i) {
    mass += excess[i];
    if (std::floor(mass / step) == last) continue;
    last = std::floor(mass / step);
    seeds.push_back(ranked[i]);
  }
  return seeds;
}

}  // namespace covclust
