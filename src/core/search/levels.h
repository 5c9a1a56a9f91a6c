// The three levels of a search, and which is the default.
#ifndef COVCLUST_CORE_SEARCH_LEVELS_H_
#define COVCLUST_CORE_SEARCH_LEVELS_H_

#include <array>

#include "core/search/level.h"
#include "core/search/merge_path.h"
#include "core/search/modules.h"

namespace covclust {

enum Place : int { kBroad, kMiddle, kFine };

struct Levels {
  // One for each Place. They may be empty or alike.
  std::array<Level, 3> levels;
  Place usual = kMiddle;
  // Whether that level leaves only sampling error.
  bool holds = false;
  // Whether the tight modules stand in every place, since only they were
  // wanted.
  bool only_fine = false;
  // These are found only if they are needed.
  std::optional<Modules> modules;
  // The number of clusters and the modularity at each point of the path.
  std::vector<std::pair<int, double>> modularity;
  // The steps to the model's own fit, if that was tried.
  std::vector<MergeStep> merges;
};

Levels search_levels(const Job& job);

// The level for that of the rising `candidates` which is nearest the automatic
// choice, in every place. Its clusters are kept even if they may be chance.
struct GivenLevels {
  Levels found;
  int wanted;
};
GivenLevels search_given(const Job& job, const std::vector<int>& candidates);

}  // namespace covclust

#endif  // COVCLUST_CORE_SEARCH_LEVELS_H_
