// One level of a fit: its clusters once they have faced chance.
#ifndef COVCLUST_CORE_SEARCH_LEVEL_H_
#define COVCLUST_CORE_SEARCH_LEVEL_H_

#include <optional>

#include "core/search/job.h"

namespace covclust {

// How a level is found.
enum class Method { kGiven, kPath, kSpread, kModules, kModel };

struct Level {
  // With the loadings of the plain samples.
  Membership membership;
  // Each cluster's estimated false discovery rate.
  Vector rates;
  Method method;

  int clusters() const { return membership.clusters(); }
};

// Drops the members with a trivial loading and, unless they were asked for, the
// clusters that chance could give. Then fits the loadings to the plain samples.
// Modules bring how many like each chance is `expected` to give.
Level finish_level(const Job& job, Membership membership, Method method,
                   const std::optional<Vector>& expected = std::nullopt);

}  // namespace covclust

#endif  // COVCLUST_CORE_SEARCH_LEVEL_H_
