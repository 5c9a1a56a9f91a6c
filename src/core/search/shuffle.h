// Variables that are like the data's in every way, except that they are
// unrelated to each other.
#ifndef COVCLUST_CORE_SEARCH_SHUFFLE_H_
#define COVCLUST_CORE_SEARCH_SHUFFLE_H_

#include "core/data/moments.h"
#include "core/search/options.h"

namespace covclust {

// What chance must know beyond the standardised values.
struct Sampling {
  // Values change places only within a stratum.
  Labels strata;
  // The root of each sample's weight, which stays in its place.
  Vector roots;
  // The log of the number of distinct orders of each variable's raw values.
  Vector orders;
};

struct Shuffled {
  // Centred columns of unit length. They rise in spikiness, and each `width`
  // of them are searched together as one data set.
  Matrix values;
  Index width;
  // The samples that the rows stand for, and their degrees of freedom.
  Indices rows;
  double degrees;
  // The spikiness() of the variable behind each column.
  Vector spikiness;
};

// Each variable's rank by its kurtosis, between 0 and 1.
Vector spikiness(const SampleMoments& data, Runtime& runtime);

// Shuffles variables of every spikiness, each by itself. The permutations come
// from a fixed stream and are tied to the data, so the result depends on the
// order of neither the variables nor the samples.
Shuffled shuffle_variables(const SampleMoments& data, const Vector& spikiness,
                           const Sampling& sampling,
                           const SearchOptions& options, Runtime& runtime);

// Independent normal variables, for correlations that came without samples.
Shuffled draw_variables(const Moments& moments, const SearchOptions& options,
                        Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_SEARCH_SHUFFLE_H_
