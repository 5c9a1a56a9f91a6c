// Tight modules: small groups of variables that go together far more than
// chance or the broad factors explain.
#ifndef COVCLUST_CORE_SEARCH_MODULES_H_
#define COVCLUST_CORE_SEARCH_MODULES_H_

#include "core/search/level.h"

namespace covclust {

// Levels the tempered components, and builds an average-linkage tree in each of
// the neighbourhoods(). The modules are its most isolated branches that chance
// seldom matches, and that do not overlap. Their members then face chance too.
//
// That is the first layer. If modules may be `nested`, each further layer has
// the best of the branches that are at most half or at least twice as large as
// any module that they overlap.
std::vector<Level> module_layers(const Job& job);

}  // namespace covclust

#endif  // COVCLUST_CORE_SEARCH_MODULES_H_
