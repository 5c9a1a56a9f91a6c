// Tight modules: small groups of variables that go together far more than
// chance or the broad factors explain.
#ifndef COVCLUST_CORE_FACTORS_MODULES_H_
#define COVCLUST_CORE_FACTORS_MODULES_H_

#include "core/factors/neighbours.h"

namespace covclust {

struct ModuleOptions {
  // From chance_spread().
  double spread;
  // Groups join while their mean tempered correlation is this many spreads.
  double least_link;
  // A module must have this much module_evidence().
  double least_evidence;
  // The most variables in one tree, whose cost is quadratic.
  Index most_in_tree;
};

// The log-likelihood ratio of `size` variables with one common `correlation`
// against independent ones, over the log of the number of ways to pick them
// from `variables`. Chance alone seldom takes any group beyond 1.
double module_evidence(double size, double correlation, double samples,
                       double variables);

// Builds an average-linkage tree in each of the neighbourhoods(), and keeps its
// highest branches of three or more that meet the options.
Labels find_modules(const Tempered& tempered, const Neighbours& neighbours,
                    const ModuleOptions& options, Runtime& runtime);

}  // namespace covclust

#endif  // COVCLUST_CORE_FACTORS_MODULES_H_
