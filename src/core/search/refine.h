// Fits the model X_a = l_a Z_g(a) + E_a to standardised variables. Its state is
// a Membership with labels g and the loadings l as weights.
#ifndef COVCLUST_CORE_SEARCH_REFINE_H_
#define COVCLUST_CORE_SEARCH_REFINE_H_

#include "core/data/moments.h"

namespace covclust {

// One factor cannot be fitted to fewer variables.
constexpr int kMinClusterSize = 2;

// Which variables may change clusters. Any may become unassigned.
enum class Moves {
  kNone,
  kMisfits,  // those that are not significant where they are
  kAll,
};

struct RefineOptions {
  bool signed_loadings;
  int max_sweeps;
  Moves moves;
};

// Unassigns the members of clusters that are too small to have a factor.
void dissolve_small_clusters(Membership& membership);

// The largest correlation that each variable has with the score of a cluster
// that the `moves` allow it, itself left out.
Vector best_correlations(const Moments& moments, const Membership& membership,
                         bool signed_loadings, Moves moves, Runtime& runtime);

// Rough loadings for the clusters: each member's correlation with its cluster's
// first principal component, by a few steps of the power method from the member
// of the largest `centrality`.
Membership with_rough_loadings(const Moments& moments, const Labels& labels,
                               const VectorView& centrality,
                               bool signed_loadings, Runtime& runtime);

// Alternates between least-squares loadings, fitted to the off-diagonal
// correlations within each cluster, and moving every variable to the cluster
// whose score it correlates with most. A sweep costs one
// Moments::cluster_products(), or without moves one Moments::own_products(). A
// variable needs its `least` correlation with a cluster's score to be in it.
Membership refine_clusters(const Moments& moments, Membership membership,
                           const Vector& least, const RefineOptions& options,
                           Runtime& runtime);

// The loadings alone. The clusters stay as they are.
Membership fit_loadings(const Moments& moments, const Membership& membership,
                        bool signed_loadings, Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_SEARCH_REFINE_H_
