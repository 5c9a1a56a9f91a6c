// Each variable's nearest neighbours, in memory linear in the variables.
#ifndef COVCLUST_CORE_SEARCH_NEIGHBOURS_H_
#define COVCLUST_CORE_SEARCH_NEIGHBOURS_H_

#include "core/search/tempering.h"

namespace covclust {

// By the sizes of the tempered correlations. Compares all pairs for up to
// `most_exact` variables, or if their correlations are given. Beyond that it is
// faster to compare, over several rounds, the variables that point most along
// the same of some fixed directions, as in the cross-polytope hashing of Andoni
// et al. (2015). Close neighbours are then seldom missed.
Neighbours nearest_neighbours(const Tempered& tempered, Index count,
                              Index most_exact, Runtime& runtime);

// Cuts the variables into blocks of at most `most`, through the weakest links
// between neighbours.
std::vector<Indices> neighbourhoods(const Neighbours& neighbours, Index most);

}  // namespace covclust

#endif  // COVCLUST_CORE_SEARCH_NEIGHBOURS_H_
