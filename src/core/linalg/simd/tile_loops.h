// The loops of the kernels, written once for all instruction sets.
//
// Each set's file defines COVCLUST_TARGET, its target attribute, includes this
// header and calls make_kernels() with a struct that provides:
//   Vec, kWidth             a register of doubles, and how many it holds;
//   kVectors, kColumns      the tile: kVectors registers high, kColumns wide;
//   splat(x)                a register full of x;
//   multiply_add(a, b, c)   a * b + c;
//   subtract(a, b, one)     a - b, exactly, given a register full of 1;
//   max_abs(best, x)        max(best, |x|), or best where x is NaN;
// and what screen_loops.h needs.
#ifndef COVCLUST_CORE_LINALG_SIMD_TILE_LOOPS_H_
#define COVCLUST_CORE_LINALG_SIMD_TILE_LOOPS_H_

#include <cstring>

#include "core/linalg/simd/screen_loops.h"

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
                                     std::ptrdiff_t depth, double* out,
                                     std::ptrdiff_t stride, bool add) {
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
    for (std::ptrdiff_t j = 0; j < kColumns; ++j) {
      COVCLUST_UNROLL
      for (std::ptrdiff_t v = 0; v < kVectors; ++v) {
        double* to = out + j * stride + v * kWidth;
        store(add ? load(to) + total[j][v] : total[j][v], to);
      }
    }
  }

  COVCLUST_TARGET static void difference(const double* left,
                                         const double* right,
                                         std::ptrdiff_t depth, double* tile) {
    reduce<false>(left, right, depth, tile, kRows, false);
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

  // Sums that run side by side, so that none waits for its last addition.
  static constexpr std::ptrdiff_t kChains = 4;

  COVCLUST_TARGET static double dot(const double* x, const double* y,
                                    std::ptrdiff_t count) {
    Vec sums[kChains] = {};
    std::ptrdiff_t i = 0;
    for (; i + kChains * kWidth <= count; i += kChains * kWidth) {
      COVCLUST_UNROLL
      for (std::ptrdiff_t v = 0; v < kChains; ++v) {
        sums[v] = Set::multiply_add(load(x + i + v * kWidth),
                                    load(y + i + v * kWidth), sums[v]);
      }
    }
    Vec lanes = (sums[0] + sums[1]) + (sums[2] + sums[3]);
    for (; i + kWidth <= count; i += kWidth) {
      lanes = Set::multiply_add(load(x + i), load(y + i), lanes);
    }
    double sum = 0;
    for (; i < count; ++i) sum += x[i] * y[i];
    COVCLUST_UNROLL
    for (std::ptrdiff_t lane = 0; lane < kWidth; ++lane) sum += lanes[lane];
    return sum;
  }

  // add_columns() for kCount registers.
  template <std::ptrdiff_t kCount>
  COVCLUST_TARGET static void add_run(const double* from, std::ptrdiff_t stride,
                                      const double* weights,
                                      std::ptrdiff_t terms, double* to) {
    Vec sums[kCount];
    COVCLUST_UNROLL
    for (std::ptrdiff_t v = 0; v < kCount; ++v) sums[v] = load(to + v * kWidth);
    for (std::ptrdiff_t j = 0; j < terms; ++j, from += stride) {
      const Vec weight = Set::splat(weights[j]);
      COVCLUST_UNROLL
      for (std::ptrdiff_t v = 0; v < kCount; ++v) {
        sums[v] = Set::multiply_add(load(from + v * kWidth), weight, sums[v]);
      }
    }
    COVCLUST_UNROLL
    for (std::ptrdiff_t v = 0; v < kCount; ++v) store(sums[v], to + v * kWidth);
  }

  COVCLUST_TARGET static void add_columns(const double* from,
                                          std::ptrdiff_t stride,
                                          const double* weights,
                                          std::ptrdiff_t terms,
                                          std::ptrdiff_t count, double* to) {
    std::ptrdiff_t i = 0;
    for (; i + kChains * kWidth <= count; i += kChains * kWidth) {
      add_run<kChains>(from + i, stride, weights, terms, to + i);
    }
    for (; i + kWidth <= count; i += kWidth) {
      add_run<1>(from + i, stride, weights, terms, to + i);
    }
    for (; i < count; ++i) {
      double sum = to[i];
      for (std::ptrdiff_t j = 0; j < terms; ++j)
        sum += weights[j] * from[i + stride * j];
      to[i] = sum;
    }
  }

  COVCLUST_TARGET static void rotate(double c, double s, std::ptrdiff_t count,
                                     double* x, double* y) {
    const Vec cosine = Set::splat(c);
    const Vec sine = Set::splat(s);
    std::ptrdiff_t i = 0;
    for (; i + kWidth <= count; i += kWidth) {
      const Vec a = load(x + i);
      const Vec b = load(y + i);
      store(Set::multiply_add(cosine, a, -(sine * b)), x + i);
      store(Set::multiply_add(sine, a, cosine * b), y + i);
    }
    for (; i < count; ++i) {
      const double a = x[i];
      x[i] = c * a - s * y[i];
      y[i] = s * a + c * y[i];
    }
  }

  // Kernels::gather or scatter, with the dense vector in kCount registers.
  template <bool kGather, std::ptrdiff_t kCount>
  COVCLUST_TARGET static void pass_run(const SparseRun& run, const double* from,
                                       std::ptrdiff_t lanes, double* to) {
    Vec held[kCount];
    COVCLUST_UNROLL
    for (std::ptrdiff_t v = 0; v < kCount; ++v) {
      held[v] = load((kGather ? to : from) + v * kWidth);
    }
    const SparseRun own = run;
    for (std::ptrdiff_t e = 0; e < own.count; ++e) {
      const Vec value = Set::splat(own.values[e]);
      const std::ptrdiff_t place = (own.places[e] - own.first) * lanes;
      COVCLUST_UNROLL
      for (std::ptrdiff_t v = 0; v < kCount; ++v) {
        const std::ptrdiff_t at = place + v * kWidth;
        if constexpr (kGather) {
          held[v] = Set::multiply_add(load(from + at), value, held[v]);
        } else {
          store(Set::multiply_add(held[v], value, load(to + at)), to + at);
        }
      }
    }
    if constexpr (kGather) {
      COVCLUST_UNROLL
      for (std::ptrdiff_t v = 0; v < kCount; ++v)
        store(held[v], to + v * kWidth);
    }
  }

  // Takes as many lanes at once as eight registers hold.
  template <bool kGather>
  COVCLUST_TARGET static void pass_lanes(const SparseRun& run,
                                         const double* from,
                                         std::ptrdiff_t lanes, double* to) {
    constexpr std::ptrdiff_t kLine = kCacheLine / kWidth;
    constexpr std::ptrdiff_t kMost = kWidth > 2 ? 4 : 2;
    for (std::ptrdiff_t done = 0; done < lanes; done += kMost * kCacheLine) {
      const std::ptrdiff_t lines = (lanes - done) / kCacheLine;
      if (lines >= kMost) {
        pass_run<kGather, kMost * kLine>(run, from + done, lanes, to + done);
      } else if (lines == 1) {
        pass_run<kGather, kLine>(run, from + done, lanes, to + done);
      } else if constexpr (kMost > 2) {
        if (lines == 2) {
          pass_run<kGather, 2 * kLine>(run, from + done, lanes, to + done);
        } else {
          pass_run<kGather, 3 * kLine>(run, from + done, lanes, to + done);
        }
      }
    }
  }
};

template <typename Set>
constexpr Kernels make_kernels(const char* name) {
  using Loops = TileLoops<Set>;
  return {name,
          Loops::kRows,
          Loops::kColumns,
          &Loops::template reduce<true>,
          &Loops::difference,
          &Loops::mismatch,
          &Loops::raise,
          &Loops::dot,
          &Loops::add_columns,
          &Loops::rotate,
          &screen_tile<Set>,
          &screen_slab<Set>,
          &Loops::template pass_lanes<true>,
          &Loops::template pass_lanes<false>};
}

}  // namespace covclust::simd

#endif  // COVCLUST_CORE_LINALG_SIMD_TILE_LOOPS_H_
