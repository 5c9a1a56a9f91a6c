#include "core/cluster/neighbours.h"

#include <cmath>
#include <cstdint>
#include <limits>

#include "core/linalg/simd/kernels.h"

namespace covclust {
namespace {

constexpr Index kSide = simd::kScreenSide;

// The vectors that are rounded, or compared, in one task.
constexpr Index kScreenCell = 15 * kSide;

// Enough to cover the rounding, unless neighbours are all but copies.
constexpr Index kRunnersUp = 3;

// Products of unit vectors at this scale fill half the range of 32 bits.
constexpr double kUnit = std::numeric_limits<std::int16_t>::max();

// Panels of kSide rounded vectors each, padded with zeros.
class Rounded {
 public:
  Rounded(const UnitVectors& vectors, Runtime& runtime)
      : pairs_(piece_count(vectors.length, 2)),
        numbers_(piece_count(vectors.count, kSide) * kSide * pairs_) {
    runtime.parallel_for(piece_count(vectors.count, kSide), [&](Index panel) {
      const Range some = piece_range(panel, vectors.count, kSide);
      const Matrix columns = vectors.columns(some);
      for (Index j = 0; j < some.size; ++j) round(columns.col(j), panel, j);
    });
  }

  Index pairs() const { return pairs_; }
  const std::int32_t* panel(Index first) const {
    return numbers_.data() + first * pairs_;
  }

 private:
  void round(const VectorView& x, Index panel, Index place) {
    // Rounding error may have made the vector a little long.
    const double scale = kUnit / std::max(x.norm(), 1.0);
    const auto half = [&](Index i) -> std::uint32_t {
      const double value = i < x.size() ? scale * x[i] : 0;
      return static_cast<std::uint16_t>(
          static_cast<int>(value + std::copysign(0.5, value)));
    };
    std::int32_t* to = numbers_.data() + panel * kSide * pairs_ + place;
    for (Index c = 0; c < pairs_; ++c) {
      to[c * kSide] =
          static_cast<std::int32_t>(half(2 * c) | half(2 * c + 1) << 16);
    }
  }

  Index pairs_;
  std::vector<std::int32_t> numbers_;
};

Neighbours screen_all_pairs(const Rounded& rounded, Index items, Index count,
                            bool signed_loadings, Runtime& runtime) {
  Neighbours found(count, items);
  std::vector<std::int32_t> least(piece_count(items, kSide) * kSide);
  const auto offer = [&](Index a, Index b, std::int32_t value) {
    if (value <= least[a]) return;
    found.offer(a, b, value);
    least[a] = static_cast<std::int32_t>(found.least(a));
  };
  const auto screen = [&](Index row, Index column) {
    std::int32_t tile[kSide * kSide];
    std::uint32_t passed =
        runtime.kernels().screen({rounded.panel(row), &least[row]},
                                 {rounded.panel(column), &least[column]},
                                 rounded.pairs(), signed_loadings, tile);
    for (Index j = 0; passed != 0; ++j, passed >>= 1) {
      if ((passed & 1) == 0) continue;
      // The padding has products of 0, which pass nothing.
      for (Index i = row == column ? j + 1 : 0; i < kSide; ++i) {
        offer(row + i, column + j, tile[i + kSide * j]);
        offer(column + j, row + i, tile[i + kSide * j]);
      }
    }
  };
  for_cell_pairs(items, kScreenCell, runtime, [&](Range rows, Range columns) {
    for (Index j = columns.first; j < columns.end(); j += kSide) {
      runtime.checkpoint();
      for (Index i = std::max(rows.first, j); i < rows.end(); i += kSide) {
        screen(i, j);
      }
    }
  });
  return found;
}

}  // namespace

void Neighbours::offer(Index a, Index b, double size) {
  auto list = variables.col(a);
  if (size <= least(a) || (list.array() == static_cast<int>(b)).any()) return;
  Index place = sizes.rows() - 1;
  for (; place > 0 && sizes(place - 1, a) < size; --place) {
    sizes(place, a) = sizes(place - 1, a);
    list[place] = list[place - 1];
  }
  sizes(place, a) = size;
  list[place] = static_cast<int>(b);
}

void Neighbours::offer_all(const Matrix& entries, const Indices& rows,
                           const Indices& columns) {
  // These only rise, so an outdated one lets no neighbour slip.
  Vector of_row = Vector::NullaryExpr(entries.rows(),
                                      [&](Index i) { return least(rows[i]); });
  for (Index j = 0; j < entries.cols(); ++j) {
    const Index b = columns[j];
    const double* column = entries.col(j).data();
    double of_column = least(b);
    for (Index i = &rows == &columns ? j + 1 : 0; i < entries.rows(); ++i) {
      if (column[i] <= std::min(of_row[i], of_column)) continue;
      offer(b, rows[i], column[i]);
      offer(rows[i], b, column[i]);
      of_column = least(b);
      of_row[i] = least(rows[i]);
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
  const Eigen::MatrixXi candidates =
      screen_all_pairs(Rounded(vectors, runtime), vectors.count,
                       count + kRunnersUp, signed_loadings, runtime)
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
