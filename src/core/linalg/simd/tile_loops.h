// The loops of the kernels, written once for all instruction sets.
//
// Each set's file defines COVCLUST_TARGET, its target attribute, includes this
// header and calls make_kernels() with a struct that provides:
//   Vec, kWidth             a register of doubles, and how many it holds;
//   kVectors, kColumns      the tile: kVectors registers high, kColumns wide;
//   splat(x)                a register full of x;
//   multiply_add(a, b, c)   a * b + c;
//   subtract(a, b, one)     a - b, exactly, given a register full of 1;
//   max_abs(best, x)        max(best, |x|), or best where x is NaN.
#ifndef COVCLUST_CORE_LINALG_SIMD_TILE_LOOPS_H_
#define COVCLUST_CORE_LINALG_SIMD_TILE_LOOPS_H_

#include <cstring>

#include "core/linalg/simd/kernels.h"

// The accumulators stay in registers only if these loops are unrolled.
#define COVCLUST_UNROLL _Pragma("GCC unroll 8")

namespace covclust::simd {

template <typename Set>
struct TileLoops {
  using Vec = typename Set::Vec;
  static constexpr std::ptrdiff_t kWidth = Set::kWidth;
  static constexpr std::ptrdiff_t kVectors = Set::kVectors;
  static constexpr std::ptrdiff_t kRows = kVectors * kWidth;
  static constexpr std::ptrdiff_t kColumns = Set::kColumns;
  static constexpr std::ptrdiff_t kAhead = 8;
  static_assert(kTileMultiple % kRows == 0 && kRows % kColumns == 0);
  static_assert(kRows * kColumns <= kMaxTile);

  COVCLUST_TARGET static Vec load(const double* from) {
    Vec value;
    std::memcpy(&value, from, sizeof(Vec));
    return value;
  }

  COVCLUST_TARGET static void store(Vec value, double* to) {
    std::memcpy(to, &value, sizeof(Vec));
  }

  // Hidden from the compiler, which would simplify a product with it away.
  COVCLUST_TARGET static Vec opaque_one() {
    const volatile double one = 1;
    return Set::splat(one);
  }

  template <bool kProduct>
  COVCLUST_TARGET static void reduce(const double* left, const double* right,
                                     std::ptrdiff_t depth, double* tile) {
    constexpr std::ptrdiff_t kRightStep = kProduct ? kColumns : kRows;
    Vec total[kColumns][kVectors] = {};
    const Vec one = opaque_one();
    for (std::ptrdiff_t c = 0; c < depth; ++c) {
      if constexpr (kWidth == kCacheLine) {
        // A whole line a load leaves the processor no time to fetch on its own.
        COVCLUST_UNROLL
        for (std::ptrdiff_t v = 0; v < kVectors; ++v) {
          __builtin_prefetch(left + (c + kAhead) * kRows + v * kWidth);
        }
        __builtin_prefetch(right + (c + 4 * kAhead) * kRightStep);
      }
      COVCLUST_UNROLL
      for (std::ptrdiff_t j = 0; j < kColumns; ++j) {
        const Vec b = Set::splat(right[c * kRightStep + j]);
        COVCLUST_UNROLL
        for (std::ptrdiff_t v = 0; v < kVectors; ++v) {
          const Vec a = load(left + c * kRows + v * kWidth);
          total[j][v] =
              kProduct ? Set::multiply_add(a, b, total[j][v])
                       : Set::max_abs(total[j][v], Set::subtract(a, b, one));
        }
      }
    }
    COVCLUST_UNROLL
    for (std::ptrdiff_t i = 0; i < kColumns * kVectors; ++i) {
      store(total[i / kVectors][i % kVectors], tile + i * kWidth);
    }
  }

  // Takes the tile one register row at a time, which leaves registers for the
  // ratios.
  COVCLUST_TARGET static void mismatch(const double* left, const double* right,
                                       std::ptrdiff_t depth, double* tile) {
    const Vec one = opaque_one();
    for (std::ptrdiff_t row = 0; row < kRows; row += kWidth) {
      Vec best[kColumns] = {};
      Vec minus_ratio[kColumns];
      COVCLUST_UNROLL
      for (std::ptrdiff_t j = 0; j < kColumns; ++j) {
        minus_ratio[j] = -load(tile + j * kRows + row);
      }
      for (std::ptrdiff_t c = 0; c < 2 * depth; c += 2) {
        const Vec a0 = load(left + c * kRows + row);
        const Vec a1 = load(left + (c + 1) * kRows + row);
        COVCLUST_UNROLL
        for (std::ptrdiff_t j = 0; j < kColumns; ++j) {
          const Vec d0 =
              Set::subtract(a0, Set::splat(right[c * kRows + j]), one);
          const Vec d1 = a1 - Set::splat(right[(c + 1) * kRows + j]);
          best[j] =
              Set::max_abs(best[j], Set::multiply_add(minus_ratio[j], d0, d1));
        }
      }
      COVCLUST_UNROLL
      for (std::ptrdiff_t j = 0; j < kColumns; ++j) {
        store(best[j], tile + j * kRows + row);
      }
    }
  }

  COVCLUST_TARGET static void raise(const double* from, std::ptrdiff_t count,
                                    double* to) {
    std::ptrdiff_t i = 0;
    for (; i + kWidth <= count; i += kWidth) {
      store(Set::max_abs(load(to + i), load(from + i)), to + i);
    }
    for (; i < count; ++i) to[i] = from[i] > to[i] ? from[i] : to[i];
  }
};

template <typename Set>
constexpr Kernels make_kernels(const char* name) {
  using Loops = TileLoops<Set>;
  return {name,
          Loops::kRows,
          Loops::kColumns,
          &Loops::template reduce<true>,
          &Loops::template reduce<false>,
          &Loops::mismatch,
          &Loops::raise};
}

}  // namespace covclust::simd

#endif  // COVCLUST_CORE_LINALG_SIMD_TILE_LOOPS_H_
