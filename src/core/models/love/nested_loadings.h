// Loadings for modules that may lie within each other.
#ifndef COVCLUST_CORE_MODELS_LOVE_NESTED_LOADINGS_H_
#define COVCLUST_CORE_MODELS_LOVE_NESTED_LOADINGS_H_

#include "core/data/moments.h"

namespace covclust {

// Standardised loadings, with a column for each of the `modules`. These come
// largest first. Each gets the one factor that best fits the correlations that
// the modules around it leave.
Matrix nested_loadings(const Moments& moments,
                       const std::vector<Indices>& modules, Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_MODELS_LOVE_NESTED_LOADINGS_H_
