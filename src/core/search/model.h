// How well clusters, each with one factor, account for the correlations.
#ifndef COVCLUST_CORE_SEARCH_MODEL_H_
#define COVCLUST_CORE_SEARCH_MODEL_H_

#include "core/search/modules.h"

namespace covclust {

// The least-squares estimate of the correlations of the clusters' factors.
Matrix factor_links(const Moments& moments, const Membership& membership,
                    Runtime& runtime);

// Cuts the average-linkage tree of the clusters' factors at the widest gap that
// leaves at most half as many domains. Returns each variable's domain, or no
// labels if no gap is wide enough.
Labels domain_labels(const Moments& moments, const Membership& membership,
                     const SearchOptions& options, Runtime& runtime);

struct RoughFactors {
  Matrix loadings;
  double misfit;
};

// A rough factor analysis from `start`. Its misfit is the squares of the
// correlations that it leaves among the variables `which`, over what sampling
// error can give. That is infinite if the correlations have no likelihood.
RoughFactors rough_factors(const Moments& moments, const Matrix& start,
                           const Indices& which, Runtime& runtime);

// The misfit of some clusters, on the variables `which`, whose correlations are
// `r`.
double misfit(const Moments& moments, const Membership& membership,
              const Indices& which, const MatrixView& r, Runtime& runtime);

// Chance::expected() for each of the `modules`, once the factors of the
// `clusters` are taken out of their members.
Vector expected_beyond(const Moments& moments, const Membership& modules,
                       const Membership& clusters, const Chance& chance,
                       Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_SEARCH_MODEL_H_
