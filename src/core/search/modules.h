// Tight modules: small groups of variables that go together far more than
// chance or the broad factors explain.
#ifndef COVCLUST_CORE_SEARCH_MODULES_H_
#define COVCLUST_CORE_SEARCH_MODULES_H_

#include "core/search/chance.h"
#include "core/search/neighbours.h"

namespace covclust {

// Two variables can be near copies; it takes three to show a common factor.
constexpr double kLeastModuleSize = 3;

struct Modules {
  Labels labels;
  // How many as strong as each chance is expected to give.
  Vector expected;
  Neighbours neighbours;
  // Of the tempered correlations; see chance_spread().
  double spread = 0;
};

// Builds an average-linkage tree in each of the neighbourhoods(). The modules
// are its highest branches of three or more whose parts are linked closely, and
// that chance seldom matches. The `typical` variables give the spread, which is
// at least that of independent samples with these `degrees`.
Modules find_modules(const Tempered& tempered, const Indices& typical,
                     double degrees, const Chance& chance,
                     const SearchOptions& options, Runtime& runtime);

// The share of their nearest neighbours that the members of modules have in
// their own cluster of `labels`, less the share that chance would put there.
double neighbour_agreement(const Labels& labels, const Modules& modules);

}  // namespace covclust

#endif  // COVCLUST_CORE_SEARCH_MODULES_H_
