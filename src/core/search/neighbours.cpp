#include "core/search/neighbours.h"

#include <cmath>
#include <numeric>
#include <random>
#include <tuple>

namespace covclust {
namespace {

// The variables that are compared at once, and the rounds of hashing. Among
// 50,000 variables, two that correlate at 0.8 meet in nine cases of ten.
constexpr Index kCell = 480;
constexpr int kRounds = 12;

// More directions would make the hashing cost more than in proportion.
constexpr Index kMostDirections = 48;

// Data that are filled less than this are compared faster as they are stored,
// in cells of this size, than as rounded dense vectors.
constexpr double kSparseShare = 0.09;
constexpr Index kSparseCell = 960;

void compare_all(const Tempered& tempered, Index cell, Neighbours& neighbours,
                 Runtime& runtime) {
  const Index p = neighbours.sizes.cols();
  for_cell_pairs(p, cell, runtime, [&](Range rows, Range columns) {
    const Indices own = indices_of(columns);
    if (rows.first == columns.first) {
      neighbours.offer_all(tempered.lower_among(own, runtime), own, own);
    } else {
      neighbours.offer_all(tempered.block(rows, columns, runtime),
                           indices_of(rows), own);
    }
  });
}

// The variables by the direction along which they point most, and then by the
// next, which decides where a crowded cell is cut.
Indices hashed_order(const Tempered& tempered, std::minstd_rand& sequence,
                     Runtime& runtime) {
  const Index p = tempered.moments().variables();
  Matrix directions(tempered.moments().data()->samples(),
                    std::min(piece_count(p, kCell) + 1, kMostDirections));
  for (Index i = 0; i < directions.size(); ++i) {
    directions(i) =
        static_cast<double>(sequence()) / std::minstd_rand::max() - 0.5;
  }
  const Matrix along = tempered.project(directions, runtime);
  std::vector<std::tuple<Index, Index, double, Index>> keys(p);
  runtime.parallel_ranges(p, 4 * along.cols(), [&](Range some) {
    Vector sizes;
    for (Index a = some.first; a < some.end(); ++a) {
      auto& [first, second, lead, variable] = keys[a];
      variable = a;
      sizes = along.row(a).cwiseAbs();
      lead = sizes.maxCoeff(&first);
      sizes[first] = 0;
      lead -= sizes.maxCoeff(&second);
    }
  });
  std::sort(keys.begin(), keys.end());
  Indices order;
  for (const auto& key : keys) order.push_back(std::get<3>(key));
  return order;
}

void compare_hashed(const Tempered& tempered, Neighbours& neighbours,
                    Runtime& runtime) {
  const Index p = neighbours.sizes.cols();
  std::minstd_rand sequence;
  for (int round = 0; round < kRounds; ++round) {
    runtime.report(round, kRounds);
    const Indices order = hashed_order(tempered, sequence, runtime);
    runtime.parallel_for(piece_count(p, kCell), [&](Index piece) {
      const Range some = piece_range(piece, p, kCell);
      const Indices cell(order.begin() + some.first,
                         order.begin() + some.end());
      neighbours.offer_all(tempered.lower_among(cell, runtime), cell, cell);
    });
  }
}

}  // namespace

Neighbours nearest_neighbours(const Tempered& tempered, Index count,
                              Index most_exact, Runtime& runtime) {
  const Index p = tempered.moments().variables();
  const SampleMoments* data = tempered.source().data();
  Neighbours neighbours(count, p);
  if (data == nullptr) {
    compare_all(tempered, kCell, neighbours, runtime);
  } else if (p > most_exact) {
    compare_hashed(tempered, neighbours, runtime);
  } else if (data->filled() < kSparseShare) {
    compare_all(tempered, kSparseCell, neighbours, runtime);
  } else {
    return exact_neighbours(tempered.vectors(runtime), count,
                            tempered.signed_loadings(), runtime);
  }
  return neighbours;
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
