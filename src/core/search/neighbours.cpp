#include "core/search/neighbours.h"

#include <numeric>

namespace covclust {
namespace {

// Data that are filled less than this are compared faster as they are stored
// than as dense vectors.
constexpr double kSparseShare = 0.25;

// The variables that are compared at once.
constexpr Index kCell = 768;

Neighbours compare_blocks(const Tempered& tempered, Index count,
                          Runtime& runtime) {
  const Index p = tempered.moments().variables();
  const Moments::Blocks block = tempered.rough_blocks(runtime);
  Neighbours found(count, p);
  for_cell_pairs(p, kCell, runtime, [&](Range rows, Range columns) {
    found.offer_all(block(rows, columns), rows, columns);
  });
  return found;
}

}  // namespace

Neighbours nearest_neighbours(const Tempered& tempered, Index count,
                              Runtime& runtime) {
  const SampleMoments* data = tempered.moments().data();
  if (data == nullptr) return compare_blocks(tempered, count, runtime);
  const UnitVectors vectors = tempered.vectors(runtime);
  if (data->filled() >= kSparseShare) {
    return exact_neighbours(vectors, count, tempered.signed_loadings(),
                            runtime);
  }
  return settle_neighbours(
      compare_blocks(tempered, count + kRunnersUp, runtime).variables, vectors,
      count, tempered.signed_loadings(), runtime);
}

// Kruskal's algorithm, which skips the links that would overfill a block.
std::vector<Indices> neighbourhoods(const Neighbours& neighbours, Index most) {
  const Index p = neighbours.sizes.cols();
  Indices links(neighbours.sizes.size());
  std::iota(links.begin(), links.end(), 0);
  std::stable_sort(links.begin(), links.end(), [&](Index i, Index j) {
    return neighbours.sizes(i) > neighbours.sizes(j);
  });
  Indices parent(p);
  std::iota(parent.begin(), parent.end(), 0);
  Indices sizes(p, 1);
  const auto root = [&](Index a) {
    while (parent[a] != a) a = parent[a] = parent[parent[a]];
    return a;
  };
  for (const Index link : links) {
    if (neighbours.variables(link) == kUnassigned) break;
    const Index a = root(link / neighbours.sizes.rows());
    const Index b = root(neighbours.variables(link));
    if (a == b || sizes[a] + sizes[b] > most) continue;
    parent[a] = b;
    sizes[b] += sizes[a];
  }
  Labels blocks = Labels::NullaryExpr(
      p, [&](Index a) { return static_cast<int>(root(a)); });
  drop_small_clusters(blocks, 1);
  return cluster_members(blocks);
}

}  // namespace covclust
