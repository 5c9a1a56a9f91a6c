#include "core/data/rounded_sparse.h"

#include <cmath>
#include <numeric>

#include "core/base/storage.h"

namespace covclust {
namespace {

constexpr Index kSlabWidth = 2 * simd::kSlabPairs;

// A dense operand is scaled afresh for so many tiles, which keeps its digits
// however long it is.
constexpr Index kTilesAtOnce = 8;

// The columns of one task.
constexpr Index kTaskColumns = 512;

// Vectors of this length have products that fit in 32 bits.
Vector units_of(const Vector& norms) {
  return norms.cwiseMax(1e-300) / INT16_MAX;
}

std::int16_t rounded(double x) {
  return static_cast<std::int16_t>(x + std::copysign(0.5, x));
}

// Rows of kSlabWidth 16-bit numbers, which start as zeros on a cache line.
class Slab {
 public:
  explicit Slab(Index rows) : storage_(rows * simd::kSlabPairs) {}

  std::int32_t* row(Index i) { return storage_.data() + i * simd::kSlabPairs; }

  static void put(std::int16_t value, Index j, std::int32_t* row) {
    row[j % simd::kSlabPairs] |=
        j < simd::kSlabPairs ? value & 0xffff : value * 0x10000;
  }

 private:
  AlignedZeros<std::int32_t> storage_;
};

Slab slab_of(const MatrixView& x, const Vector& units, Runtime& runtime) {
  Slab slab(x.rows());
  const Vector scales = units.cwiseInverse();
  runtime.parallel_ranges(x.rows(), 4 * x.cols(), [&](Range some) {
    for (Index i = some.first; i < some.end(); ++i) {
      std::int32_t* row = slab.row(i);
      for (Index j = 0; j < x.cols(); ++j) {
        Slab::put(rounded(scales[j] * x(i, j)), j, row);
      }
    }
  });
  return slab;
}

}  // namespace

RoundedSparse::RoundedSparse(const Vector& norms, Index rows, Index height,
                             Index entries)
    : units_(units_of(norms)),
      rows_(rows),
      height_(height),
      starts_(tiles() * norms.size() + 1, static_cast<int>(entries)),
      entries_(new simd::RoundedEntry[entries]) {
  prefer_huge_pages(entries_.get(), entries);
}

RoundedSparse RoundedSparse::of(const Columns& s, const SampleTiles& tiles,
                                Runtime& runtime) {
  Vector norms(s.variables);
  s.for_each(1, runtime, [&](Index a) { norms[a] = s.stored(a).norm(); });
  RoundedSparse out(norms, s.samples, tiles.samples(0).size, s.stored_count());
  int filled = 0;
  for (Index tile = 0; tile < tiles.count(); ++tile) {
    for (Index a = 0; a < s.variables; ++a) {
      out.starts(tile)[a] = filled;
      filled += static_cast<int>(tiles.run(tile, a).count);
    }
  }
  s.for_each(4, runtime, [&](Index a) {
    const double scale = 1 / out.units_[a];
    for (Index tile = 0; tile < tiles.count(); ++tile) {
      const simd::SparseRun from = tiles.run(tile, a);
      simd::RoundedEntry* to = out.entries_.get() + out.starts(tile)[a];
      for (Index e = 0; e < from.count; ++e) {
        to[e] = {static_cast<std::int16_t>(from.places[e] - from.first),
                 rounded(scale * from.values[e])};
      }
    }
  });
  return out;
}

RoundedSparse RoundedSparse::transpose_of(const Columns& s, Runtime& runtime) {
  Vector squares = Vector::Zero(s.samples);
  for (Index e = 0; e < s.stored_count(); ++e) {
    squares[s.sample_of[e]] += square(s.values[e]);
  }
  RoundedSparse out(squares.cwiseSqrt(), s.variables, kSparseTile,
                    s.stored_count());
  const Vector scales = out.units_.cwiseInverse();
  runtime.parallel_for(out.tiles(), [&](Index tile) {
    const Range some = piece_range(tile, s.variables, kSparseTile);
    std::vector<int> next(s.samples + 1);
    next[0] = s.starts[some.first];
    for (int e = next[0]; e < s.starts[some.end()]; ++e) {
      ++next[s.sample_of[e] + 1];
    }
    std::partial_sum(next.begin(), next.end(), next.begin());
    std::copy_n(next.begin(), s.samples, out.starts(tile));
    for (Index j = 0; j < some.size; ++j) {
      s.for_entries(some.first + j, [&](Index i, double value) {
        out.entries_[next[i]++] = {static_cast<std::int16_t>(j),
                                   rounded(scales[i] * value)};
      });
    }
  });
  return out;
}

Range RoundedSparse::run(Index tile, Index column) const {
  const int* start = &starts_[tile * units_.size() + column];
  return {start[0], start[1] - start[0]};
}

void RoundedSparse::fill_slab(Index tile, Range columns,
                              std::int32_t* slab) const {
  std::fill_n(slab, height_ * simd::kSlabPairs, 0);
  for (Index j = 0; j < columns.size; ++j) {
    const Range some = run(tile, columns.first + j);
    for (Index e = some.first; e < some.end(); ++e) {
      const auto [place, value] = entries_[e];
      Slab::put(value, j, slab + place * simd::kSlabPairs);
    }
  }
}

void RoundedSparse::meet_slab(Index tile, Range columns,
                              const std::int32_t* slab, Eigen::MatrixXi& sums,
                              Runtime& runtime) const {
  runtime.checkpoint();
  for (Index j = 0; j < columns.size; ++j) {
    const Range own = run(tile, columns.first + j);
    runtime.kernels().screen_sparse(entries_.get() + own.first, own.size, slab,
                                    sums.col(j).data());
  }
}

void RoundedSparse::add_gram(Range rows, Range columns, Matrix& out,
                             Runtime& runtime) const {
  const bool lower = rows.first == columns.first && rows.size == columns.size;
  runtime.parallel_for(piece_count(rows.size, kSlabWidth), [&](Index piece) {
    const Range some = piece_range(piece, rows.size, kSlabWidth);
    const Range left{rows.first + some.first, some.size};
    const Range right{columns.first, lower ? some.end() : columns.size};
    Slab slab(height_);
    Eigen::MatrixXi sums = Eigen::MatrixXi::Zero(kSlabWidth, right.size);
    for (Index tile = 0; tile < tiles(); ++tile) {
      fill_slab(tile, left, slab.row(0));
      meet_slab(tile, right, slab.row(0), sums, runtime);
    }
    out.block(some.first, 0, some.size, right.size) +=
        units_.segment(left.first, left.size).asDiagonal() *
        sums.topRows(some.size).cast<double>() *
        units_.segment(right.first, right.size).asDiagonal();
  });
}

void RoundedSparse::add_crossprod(const MatrixView& t, Matrix& out,
                                  Runtime& runtime) const {
  const Index tall = kTilesAtOnce * height_;
  const Index groups = piece_count(rows_, tall);
  for (Index b = 0; b < groups * piece_count(t.cols(), kSlabWidth); ++b) {
    const Range rows = piece_range(b % groups, rows_, tall);
    const Range lanes = piece_range(b / groups, t.cols(), kSlabWidth);
    const MatrixView x =
        t.block(rows.first, lanes.first, rows.size, lanes.size);
    const Vector units = units_of(x.colwise().norm());
    Slab slab = slab_of(x, units, runtime);
    runtime.parallel_for(
        piece_count(out.rows(), kTaskColumns), [&](Index task) {
          const Range some = piece_range(task, out.rows(), kTaskColumns);
          Eigen::MatrixXi sums = Eigen::MatrixXi::Zero(kSlabWidth, some.size);
          for (Index i = 0; i < rows.size; i += height_) {
            meet_slab((rows.first + i) / height_, some, slab.row(i), sums,
                      runtime);
          }
          out.block(some.first, lanes.first, some.size, lanes.size) +=
              units_.segment(some.first, some.size).asDiagonal() *
              sums.topRows(lanes.size).transpose().cast<double>() *
              units.asDiagonal();
        });
  }
}

}  // namespace covclust
