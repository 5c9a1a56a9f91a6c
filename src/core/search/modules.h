// Tight modules: small groups of variables that go together far more than
// chance or the broad factors explain.
#ifndef COVCLUST_CORE_SEARCH_MODULES_H_
#define COVCLUST_CORE_SEARCH_MODULES_H_

#include "core/search/level.h"

namespace covclust {

// A module that contains others, or lies within one.
struct Relative {
  Indices members;
  double rate;  // of false discoveries
};

struct Modules {
  Level disjoint;
  std::vector<Relative> relatives;
};

// Levels the tempered components, and builds an average-linkage tree in each of
// the neighbourhoods(). The modules are its most isolated branches that chance
// seldom matches.
Modules find_modules(const Job& job);

}  // namespace covclust

#endif  // COVCLUST_CORE_SEARCH_MODULES_H_
