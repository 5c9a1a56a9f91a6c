// Each variable's nearest neighbours, in memory linear in the variables.
#ifndef COVCLUST_CORE_SEARCH_NEIGHBOURS_H_
#define COVCLUST_CORE_SEARCH_NEIGHBOURS_H_

#include "core/search/tempering.h"

namespace covclust {

// By the sizes of the tempered correlations. All pairs are compared.
Neighbours nearest_neighbours(const Tempered& tempered, Index count,
                              Runtime& runtime);

// Cuts the variables into blocks of at most `most`, through the weakest links
// between neighbours.
std::vector<Indices> neighbourhoods(const Neighbours& neighbours, Index most);

}  // namespace covclust

#endif  // COVCLUST_CORE_SEARCH_NEIGHBOURS_H_
