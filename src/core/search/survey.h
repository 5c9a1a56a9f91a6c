// What the search first learns of the data: their strong factors, and which
// variables can stand for all where the cost is quadratic.
#ifndef COVCLUST_CORE_SEARCH_SURVEY_H_
#define COVCLUST_CORE_SEARCH_SURVEY_H_

#include "core/data/moments.h"
#include "core/search/options.h"

namespace covclust {

struct Survey {
  // The number of strong factors.
  Index count;
  // Principal components, of which the first `tempered` are toned down.
  Matrix components;
  Index tempered;
  // Each variable's share of variance in the strong ones, and what noise seldom
  // passes.
  Vector explained;
  double noise;
  // Variables spread evenly over the range of that share.
  Indices typical;
  Matrix typical_correlations;  // on and below the diagonal

  // Some leading components, or all that there are.
  MatrixView leading(Index wanted) const {
    return components.leftCols(std::clamp<Index>(wanted, 1, components.cols()));
  }
};

// Gives at least `least` components, if the data have so many.
Survey survey_factors(const Moments& moments, double full_degrees, Index least,
                      const SearchOptions& options, Runtime& runtime);

// The variables from which `k` clusters are sought. It passes over those that
// the factors explain no better than noise, and samples the rest
// systematically, in proportion to what is explained. The order of the
// variables plays no part.
Indices pick_seeds(const Survey& survey, Index k, const SearchOptions& options);

}  // namespace covclust

#endif  // COVCLUST_CORE_SEARCH_SURVEY_H_
