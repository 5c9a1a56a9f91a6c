#include "core/cluster/pairwise.h"

#include <cmath>
#include <limits>

#include "core/base/storage.h"
#include "core/linalg/panels.h"

namespace covclust {
namespace {

// A task keeps kTaskRows x kDepthBlock numbers in the level-2 cache and streams
// the other rows past them.
constexpr Index kTaskRows = Index{6} * simd::kTileMultiple;
constexpr Index kDepthBlock = 450;

// The kernels skip NaNs, which is how a pair's own columns are left out.
Matrix without_diagonal(const BlockSource& source, Range rows, Range columns) {
  Matrix block = source(rows, columns);
  const Index end = std::min(rows.end(), columns.end());
  for (Index c = std::max(rows.first, columns.first); c < end; ++c) {
    block(c - rows.first, c - columns.first) =
        std::numeric_limits<double>::quiet_NaN();
  }
  return block;
}

// The pairs (a, b) that one call of a kernel covers.
struct Tile {
  Range a;
  Range b;
  Index stride;

  // Calls visit(a, b, place, count) for each run of `count` pairs (a, b),
  // (a, b + 1), ... with a < b, which starts at `place` in the kernel's tile.
  template <typename Visit>
  void for_each_run(const Visit& visit) const {
    for (Index j = 0; j < a.size; ++j) {
      const Index first = std::max(b.first, a.first + j + 1);
      if (first >= b.end()) return;
      visit(a.first + j, first, j * stride + first - b.first, b.end() - first);
    }
  }
};

// Compares the `rows` with those after them, on the columns in `panels`.
// The `first` block of columns sets `out`, and later ones raise it.
template <typename Compare>
void compare_rows(const Panels& panels, Range rows, const Indices& ends,
                  bool first, const Compare& compare, PairTable<double> out,
                  const simd::Kernels& kernels) {
  const Index p = out.items;
  alignas(64) double found[simd::kMaxTile] = {};
  for (Index a = rows.first; first && a < rows.end(); ++a) {
    if (ends[a] < p) std::fill_n(&out(a, ends[a]), p - ends[a], HUGE_VAL);
  }
  for (Index b = rows.first; b < ends[rows.end() - 1]; b += kernels.rows) {
    for (Index a = rows.first; a < rows.end(); a += kernels.columns) {
      const double* right = panels.at(a - a % kernels.rows) + a % kernels.rows;
      const Tile tile{{a, std::min<Index>(kernels.columns, p - a)},
                      {b, std::min<Index>(kernels.rows, p - b)},
                      kernels.rows};
      if (tile.b.end() <= a + 1 || b >= ends[tile.a.end() - 1]) continue;
      tile.for_each_run([&](Index i, Index j, Index, Index count) {
        const double* run = &out(i, j);
        for (Index k = 0; k < count; k += simd::kCacheLine)
          __builtin_prefetch(run + k, 1, 2);
        __builtin_prefetch(run + count - 1, 1, 2);
      });
      compare(tile, panels.at(b), right, found);
      tile.for_each_run([&](Index i, Index j, Index place, Index count) {
        if (first) {
          std::copy_n(found + place, count, &out(i, j));
        } else {
          kernels.raise(found + place, count, &out(i, j));
        }
      });
    }
  }
}

// Fills `out` with the maxima that `compare(tile, left, right, depth, values)`
// finds over all blocks of columns. `load` gives `layers` columns for each of
// U.
template <typename Compare>
void sweep(const BlockSource& load, Index layers, const Scope& scope,
           const Compare& compare, PairTable<double> out, Runtime& runtime) {
  const Index p = out.items;
  const Index block_size = piece_count(
      scope.columns, piece_count(scope.columns, kDepthBlock / layers));
  const Index blocks = piece_count(scope.columns, block_size);
  const Index tasks = piece_count(p, kTaskRows);
  prefer_huge_pages(out.data, out.size());
  Panels panels(p, layers * block_size, runtime.kernels().rows);

  for (Index block = 0; block < blocks; ++block) {
    runtime.report(block, blocks);
    const Range columns = piece_range(block, scope.columns, block_size);
    runtime.parallel_for(tasks, [&](Index task) {
      const Range rows = piece_range(task, p, kTaskRows);
      const Matrix values = load(rows, columns);
      panels.pack(rows_of(values), {0, rows.size}, {0, values.cols()},
                  rows.first);
    });
    const auto compare_block = [&](const Tile& tile, const double* left,
                                   const double* right, double* found) {
      compare(tile, left, right, columns.size, found);
    };
    runtime.parallel_for(tasks, [&](Index task) {
      compare_rows(panels, piece_range(task, p, kTaskRows), scope.ends,
                   block == 0, compare_block, out, runtime.kernels());
    });
  }
}

}  // namespace

void max_row_differences(const BlockSource& u, const Scope& scope,
                         PairTable<double> out, Runtime& runtime) {
  const auto load = [&](Range rows, Range columns) {
    return without_diagonal(u, rows, columns);
  };
  const auto compare = [&](const Tile&, const double* left, const double* right,
                           Index depth, double* found) {
    runtime.kernels().max_difference(left, right, depth, found);
  };
  sweep(load, 1, scope, compare, out, runtime);
}

void max_row_mismatches(const BlockSource& u, const BlockSource& v,
                        PairTable<const double> ratio, PairTable<double> out,
                        Runtime& runtime) {
  const auto interleave = [&](Range rows, Range columns) {
    Matrix both(rows.size, 2 * columns.size);
    Eigen::Map<Matrix> stacked(both.data(), 2 * rows.size, columns.size);
    stacked.topRows(rows.size) = without_diagonal(u, rows, columns);
    stacked.bottomRows(rows.size) = v(rows, columns);
    return both;
  };
  const auto compare = [&](const Tile& tile, const double* left,
                           const double* right, Index depth, double* found) {
    tile.for_each_run([&](Index a, Index b, Index place, Index count) {
      std::copy_n(&ratio(a, b), count, found + place);
    });
    runtime.kernels().max_mismatch(left, right, depth, found);
  };
  sweep(interleave, 2, Scope::whole(out.items), compare, out, runtime);
}

}  // namespace covclust
