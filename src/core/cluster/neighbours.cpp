#include "core/cluster/neighbours.h"

#include <cmath>
#include <cstdint>

#include "core/linalg/simd/kernels.h"

namespace covclust {
namespace {

constexpr Index kSide = simd::kScreenSide;

// The vectors that one task compares should stay in the level-2 cache, and
// leave enough tasks for many threads.
Index screen_cell(const UnitVectors& vectors) {
  constexpr Index kCachedBytes = 300000;
  constexpr Index kLeastCells = 48;
  const Index fitting =
      std::min(kCachedBytes / vectors.length, vectors.count / kLeastCells);
  return std::max<Index>(fitting / kSide, 8) * kSide;
}

// Panels of kSide rounded vectors each, padded with zeros.
class Rounded {
 public:
  Rounded(const UnitVectors& vectors, Runtime& runtime)
      : quads_(piece_count(vectors.length, 4)),
        units_(piece_count(vectors.count, kSide) * kSide),
        totals_(units_.size()),
        numbers_(units_.size() * quads_) {
    runtime.parallel_for(piece_count(vectors.count, kSide), [&](Index panel) {
      const Range some = piece_range(panel, vectors.count, kSide);
      const Matrix columns = vectors.columns(some);
      for (Index j = 0; j < some.size; ++j)
        round(columns.col(j), some.first, j);
    });
  }

  Index quads() const { return quads_; }
  simd::ScreenPanel panel(Index first, const std::vector<float>& least) const {
    return {&numbers_[first * quads_], &totals_[first], &units_[first],
            &least[first]};
  }

 private:
  void round(const VectorView& x, Index first, Index place) {
    // The second keeps the products within 32 bits.
    const double unit = std::max(x.cwiseAbs().maxCoeff() / INT8_MAX,
                                 std::max(x.norm(), 1.0) / INT16_MAX);
    units_[first + place] = static_cast<float>(unit);
    const double scale = 1 / unit;
    auto* to =
        reinterpret_cast<std::int8_t*>(&numbers_[first * quads_ + place]);
    int total = 0;
    for (Index i = 0; i < x.size(); ++i) {
      const auto value =
          static_cast<int>(scale * x[i] + std::copysign(0.5, x[i]));
      to[i / 4 * 4 * kSide + i % 4] = static_cast<std::int8_t>(value);
      total += value;
    }
    totals_[first + place] = total;
  }

  Index quads_;
  std::vector<float> units_;
  std::vector<std::int32_t> totals_;
  std::vector<std::int32_t> numbers_;
};

Neighbours screen_all_pairs(const UnitVectors& vectors, Index count,
                            bool signed_loadings, Runtime& runtime) {
  const Rounded rounded(vectors, runtime);
  Neighbours found(count, vectors.count);
  std::vector<float> least(piece_count(vectors.count, kSide) * kSide);
  const auto offer = [&](Index a, Index b, float value) {
    if (value <= least[a]) return;
    found.offer(a, b, value);
    least[a] = static_cast<float>(found.least(a));
  };
  const auto screen = [&](Index row, Index column) {
    float tile[kSide * kSide];
    std::uint32_t passed = runtime.kernels().screen(
        rounded.panel(row, least), rounded.panel(column, least),
        rounded.quads(), signed_loadings, tile);
    for (Index j = 0; passed != 0; ++j, passed >>= 1) {
      if ((passed & 1) == 0) continue;
      // The padding has products of 0, which pass nothing.
      for (Index i = row == column ? j + 1 : 0; i < kSide; ++i) {
        offer(row + i, column + j, tile[i + kSide * j]);
        offer(column + j, row + i, tile[i + kSide * j]);
      }
    }
  };
  const auto compare = [&](Range rows, Range columns) {
    for (Index j = columns.first; j < columns.end(); j += kSide) {
      for (Index i = std::max(rows.first, j); i < rows.end(); i += kSide) {
        screen(i, j);
      }
    }
  };
  for_cell_pairs(vectors.count, screen_cell(vectors), runtime, compare);
  return found;
}

}  // namespace

void Neighbours::offer(Index a, Index b, double size) {
  if (size <= least(a)) return;
  auto list = variables.col(a);
  Index place = sizes.rows() - 1;
  for (; place > 0 && sizes(place - 1, a) < size; --place) {
    sizes(place, a) = sizes(place - 1, a);
    list[place] = list[place - 1];
  }
  sizes(place, a) = size;
  list[place] = static_cast<int>(b);
}

void Neighbours::offer_all(const Matrix& entries, Range rows, Range columns) {
  // These only rise, so an outdated one lets no neighbour slip.
  Vector of_row =
      sizes.bottomRows(1).middleCols(rows.first, rows.size).transpose();
  for (Index j = 0; j < columns.size; ++j) {
    const Index b = columns.first + j;
    const double* column = entries.col(j).data();
    double of_column = least(b);
    for (Index i = rows.first == columns.first ? j + 1 : 0; i < rows.size;
         ++i) {
      if (column[i] <= std::min(of_row[i], of_column)) continue;
      offer(b, rows.first + i, column[i]);
      offer(rows.first + i, b, column[i]);
      of_column = least(b);
      of_row[i] = least(rows.first + i);
    }
  }
}

// In each round a cell meets one other, or itself.
void for_cell_pairs(Index items, Index size, Runtime& runtime,
                    const std::function<void(Range, Range)>& compare) {
  const Index cells = piece_count(items, size);
  for (Index round = 0; round < cells; ++round) {
    runtime.report(round, cells);
    runtime.parallel_for(cells, [&](Index cell) {
      const Index other = (round + cells - cell) % cells;
      if (other < cell) return;
      compare(piece_range(other, items, size), piece_range(cell, items, size));
    });
  }
}

Neighbours exact_neighbours(const UnitVectors& vectors, Index count,
                            bool signed_loadings, Runtime& runtime) {
  // So many further candidates cover the rounding, unless neighbours are all
  // but copies.
  constexpr Index kRunnersUp = 6;
  const Eigen::MatrixXi candidates =
      screen_all_pairs(vectors, count + kRunnersUp, signed_loadings, runtime)
          .variables;
  Neighbours found(count, vectors.count);
  runtime.parallel_ranges(
      vectors.count, candidates.rows() * vectors.length, [&](Range some) {
        for (Index a = some.first; a < some.end(); ++a) {
          const int* first = candidates.col(a).data();
          const Indices others(
              first, std::find(first, first + candidates.rows(), kUnassigned));
          Vector products = vectors.products(a, others);
          if (signed_loadings) products = products.cwiseAbs();
          for (Index i = 0; i < products.size(); ++i) {
            found.offer(a, others[i], std::min(products[i], 1.0));
          }
        }
      });
  return found;
}

}  // namespace covclust
