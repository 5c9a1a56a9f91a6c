// Tight modules: small groups of variables that go together far more than
// chance or the broad factors explain.
#ifndef COVCLUST_CORE_SEARCH_MODULES_H_
#define COVCLUST_CORE_SEARCH_MODULES_H_

#include "core/search/level.h"

namespace covclust {

// Levels the tempered components, and builds an average-linkage tree in each of
// the neighbourhoods(). The modules are its highest branches of three or more
// whose parts are linked closely, and that chance seldom matches. Their members
// then face chance too.
Level module_level(const Job& job);

}  // namespace covclust

#endif  // COVCLUST_CORE_SEARCH_MODULES_H_
