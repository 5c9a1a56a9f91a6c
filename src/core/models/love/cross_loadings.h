// Makes disjoint clusters overlap.
#ifndef COVCLUST_CORE_MODELS_LOVE_CROSS_LOADINGS_H_
#define COVCLUST_CORE_MODELS_LOVE_CROSS_LOADINGS_H_

#include "core/data/moments.h"
#include "core/models/love/selection.h"

namespace covclust {

// Regresses each member on its own cluster's factor, and then on one more at a
// time, for as long as the best passes the `rule`. Its statistic must be higher
// by twice the log of the number of other factors, as it is the best of those.
// `links` are the factors' correlations. Returns the standardised loadings.
Matrix cross_loadings(const Moments& moments, const Membership& clusters,
                      const MatrixView& links, const SelectionRule& rule,
                      Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_MODELS_LOVE_CROSS_LOADINGS_H_
