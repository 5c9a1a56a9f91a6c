#include "core/data/rounded_sparse.h"

#include <cmath>
#include <memory>

namespace covclust {
namespace {

constexpr Index kSlabVariables = 2 * simd::kSlabPairs;

}  // namespace

RoundedSparse::RoundedSparse(const Columns& s, const SampleTiles& tiles,
                             Runtime& runtime)
    : units_(s.variables),
      tiles_(tiles.count()),
      height_(tiles.samples(0).size),
      starts_{0},
      entries_(s.stored_count()) {
  for (Index tile = 0; tile < tiles_; ++tile) {
    for (Index a = 0; a < s.variables; ++a)
      starts_.push_back(starts_.back() +
                        static_cast<int>(tiles.run(tile, a).count));
  }
  s.for_each(4, runtime, [&](Index a) {
    units_[a] = std::max(s.stored(a).norm(), 1e-300) / INT16_MAX;
    const double scale = 1 / units_[a];
    for (Index tile = 0; tile < tiles_; ++tile) {
      const simd::SparseRun from = tiles.run(tile, a);
      simd::RoundedEntry* to = entries_.data() + run(tile, a).first;
      for (Index e = 0; e < from.count; ++e) {
        const double x = from.values[e];
        to[e] = {static_cast<std::int16_t>(from.places[e] - from.first),
                 static_cast<std::int16_t>(scale * x + std::copysign(0.5, x))};
      }
    }
  });
}

Range RoundedSparse::run(Index tile, Index variable) const {
  const int* start = &starts_[tile * units_.size() + variable];
  return {start[0], start[1] - start[0]};
}

void RoundedSparse::fill_slab(Index tile, Range variables,
                              std::int32_t* slab) const {
  std::fill_n(slab, height_ * simd::kSlabPairs, 0);
  for (Index j = 0; j < variables.size; ++j) {
    const Range some = run(tile, variables.first + j);
    for (Index e = some.first; e < some.end(); ++e) {
      const auto [place, value] = entries_[e];
      slab[place * simd::kSlabPairs + j % simd::kSlabPairs] |=
          j < simd::kSlabPairs ? value & 0xffff : value * 0x10000;
    }
  }
}

void RoundedSparse::add_gram(Range rows, Range columns, Matrix& out,
                             Runtime& runtime) const {
  constexpr std::size_t kLine = sizeof(double) * simd::kCacheLine;
  std::vector<std::int32_t> storage(height_ * simd::kSlabPairs + kLine);
  void* start = storage.data();
  std::size_t space = 2 * kLine;
  auto* slab = static_cast<std::int32_t*>(std::align(kLine, 0, start, space));
  Eigen::MatrixXi sums(kSlabVariables, columns.size);
  for (Index s = 0; s < piece_count(rows.size, kSlabVariables); ++s) {
    const Range some = piece_range(s, rows.size, kSlabVariables);
    const Range variables{rows.first + some.first, some.size};
    sums.setZero();
    for (Index tile = 0; tile < tiles_; ++tile) {
      runtime.checkpoint();
      fill_slab(tile, variables, slab);
      for (Index j = 0; j < columns.size; ++j) {
        const Range own = run(tile, columns.first + j);
        runtime.kernels().screen_sparse(entries_.data() + own.first, own.size,
                                        slab, sums.col(j).data());
      }
    }
    out.middleRows(some.first, some.size) +=
        units_.segment(variables.first, some.size).asDiagonal() *
        sums.topRows(some.size).cast<double>() *
        units_.segment(columns.first, columns.size).asDiagonal();
  }
}

}  // namespace covclust
