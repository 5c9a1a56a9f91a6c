#include "core/search/survey.h"

#include <cmath>

#include "core/factors/factor_count.h"

namespace covclust {
namespace {

// A quantile of chi-squared, by Wilson and Hilferty's cube.
double chi_squared_at(double deviations, double degrees) {
  const double variance = 2 / (9 * degrees);
  return degrees * std::pow(1 - variance + deviations * std::sqrt(variance), 3);
}

}  // namespace

Survey survey_factors(const Moments& moments, double full_degrees, Index least,
                      const SearchOptions& options, Runtime& runtime) {
  const Index p = moments.variables();
  const double rank = std::min(static_cast<double>(p), full_degrees);
  Spectrum spectrum(moments, Vector::Ones(p), runtime);
  Survey survey;
  survey.tempered = std::clamp<Index>(
      static_cast<Index>(std::min(rank, full_degrees * options.tempered_share)),
      2, options.most_tempered);
  const Index wanted =
      std::min(std::max(survey.tempered, least), static_cast<Index>(rank));
  spectrum.prepare(wanted);
  survey.count = count_strong_factors(moments, spectrum);
  survey.components = spectrum.components(std::max(survey.count, wanted));
  const MatrixView strong =
      survey.leading(survey.count + options.spare_components);
  survey.explained = strong.rowwise().squaredNorm();
  const auto width = static_cast<double>(strong.cols());
  const double high = chi_squared_at(options.seed_deviations, width);
  survey.noise = high / (high + std::max(moments.degrees() - width, 1.0));
  survey.typical = spread_over(rising_order(survey.explained), options.seeds);
  survey.typical_correlations = moments.lower_among(survey.typical, runtime);
  return survey;
}

Indices pick_seeds(const Survey& survey, Index k,
                   const SearchOptions& options) {
  Indices ranked = rising_order(-survey.explained);
  const Index count =
      std::max((survey.explained.array() > survey.noise).count(),
               std::min(options.least_seeds_each * k, survey.explained.size()));
  ranked.resize(count);
  const Index limit = std::max(options.seeds, options.seeds_each * k);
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
