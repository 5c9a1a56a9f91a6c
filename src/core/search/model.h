// How well clusters, each with one factor, account for the correlations.
#ifndef COVCLUST_CORE_SEARCH_MODEL_H_
#define COVCLUST_CORE_SEARCH_MODEL_H_

#include "core/search/job.h"

namespace covclust {

// The least-squares estimate of the correlations of the clusters' factors.
Matrix factor_links(const Moments& moments, const Membership& membership,
                    Runtime& runtime);

// The squares of the correlations `r` that a model's `common` part leaves, over
// what sampling error can give. Both are read on and below the diagonal.
// Loadings that are `free` on every factor absorb the error that involves one.
double misfit(const MatrixView& r, const MatrixView& common, double degrees,
              bool free, const SearchOptions& options);

// Whether that of some clusters is small, on the typical variables.
bool leaves_only_error(const Job& job, const Membership& clusters);

// Whether some of the `modules` still passes chance once the factors of the
// `clusters` are taken out of its members.
bool has_module_beyond(const Job& job, const Membership& modules,
                       const Membership& clusters);

}  // namespace covclust

#endif  // COVCLUST_CORE_SEARCH_MODEL_H_
