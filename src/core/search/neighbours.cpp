#include "core/search/neighbours.h"

#include <numeric>

namespace covclust {

Neighbours nearest_neighbours(const Tempered& tempered, Index count,
                              Runtime& runtime) {
  const SampleMoments* data = tempered.moments().data();
  if (data != nullptr && !data->thin()) {
    return exact_neighbours(tempered.vectors(runtime), count,
                            tempered.signed_loadings(), runtime);
  }
  constexpr Index kCell = 768;  // the variables that are compared at once
  const Index p = tempered.moments().variables();
  Neighbours found(count, p);
  for_cell_pairs(p, kCell, runtime, [&](Range rows, Range columns) {
    found.offer_all(tempered.block(rows, columns, runtime), rows, columns);
  });
  return found;
}

// Kruskal's algorithm, which skips the links that would overfill a block.
std::vector<Indices> neighbourhoods(const Neighbours& neighbours, Index most) {
  const Index p = neighbours.sizes.cols();
  Indices links(neighbours.sizes.size());
  std::iota(links.begin(), links.end(), 0);
  std::stable_sort(links.begin(), links.end(), [&](Index i, Index j) {
    return neighbours.sizes(i) > neighbours.sizes(j);
  });
  DisjointSets blocks(p);
  for (const Index link : links) {
    if (neighbours.variables(link) == kUnassigned) break;
    blocks.join(link / neighbours.sizes.rows(), neighbours.variables(link),
                most);
  }
  return cluster_members(blocks.labels());
}

}  // namespace covclust
