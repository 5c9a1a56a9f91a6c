// One level of a fit: its clusters once they have faced chance, and its place
// among the others.
#ifndef COVCLUST_CORE_SEARCH_LEVEL_H_
#define COVCLUST_CORE_SEARCH_LEVEL_H_

#include <array>
#include <optional>

#include "core/search/job.h"

namespace covclust {

// How a level came about.
enum class Origin {
  kGiven,
  kOneScale,
  kGroups,
  kExact,
  kFacets,
  kSpread,
  kModules,
  kDomains
};

struct Level {
  // With the loadings of the plain samples.
  Membership membership;
  // Each cluster's estimated false discovery rate.
  Vector rates;
  Origin origin;

  int clusters() const { return membership.clusters(); }
};

// Drops the members with a trivial loading and, unless they were asked for, the
// clusters that chance could give. Then fits the loadings to the `plain`
// samples. Modules bring how many like each chance is `expected` to give.
Level finish_level(const Job& job, const Moments& plain, Membership membership,
                   Origin origin,
                   const std::optional<Vector>& expected = std::nullopt);

// The names of the levels.
enum Place : int { kNoPlace = -1, kBroad, kMiddle, kFine };

struct Arrangement {
  // Broad to fine, each with more clusters than the one before.
  std::vector<Level> levels;
  // Which of them stands at each Place, and which is the default.
  std::array<int, 3> named{};
  int chosen = 0;
  // The level that was nearly the default, or -1.
  int rival = -1;
};

// A level that is not broader or finer than its neighbour, as its place
// requires, gives way to that neighbour. The `chosen` one stays, unless it is
// empty.
Arrangement arrange(const std::array<Level, 3>& three, Place chosen,
                    Place rival = kNoPlace);

}  // namespace covclust

#endif  // COVCLUST_CORE_SEARCH_LEVEL_H_
