// Local search over communities.
#ifndef COVCLUST_CORE_MODELS_PABM_MOVES_H_
#define COVCLUST_CORE_MODELS_PABM_MOVES_H_

#include "core/models/pabm/scores.h"

namespace covclust {

// n x K: the rise in the prior's objective if node i alone went to community k.
// It is minus infinity if that would empty a community.
Matrix move_gains(const Graph& graph, const Labels& labels, Prior prior,
                  Runtime& runtime);

// Moves single nodes by their exact gain in the prior's objective, never
// emptying a community. The prior's parameters are refitted between sweeps. A
// sweep takes O(|E| K + n K^2), and later ones skip the nodes that were far
// from moving.
BlockCounts move_nodes(const Graph& graph, const Labels& start, Prior prior,
                       int max_sweeps, Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_MODELS_PABM_MOVES_H_
