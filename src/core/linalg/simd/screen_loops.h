// The loops of the integer kernels, written once for all instruction sets.
//
// A file defines COVCLUST_TARGET, includes this header and instantiates them
// with a struct that provides:
//   Ints, Floats            registers of 32-bit numbers, in the compiler's own
//                           vector types;
//   as_floats(x)            the same numbers as Floats;
//   kScreenColumns          how many columns of the tile fit in the registers;
//   add_pairs(sums, a, b)   sums plus, in each lane, the products of the two
//                           16-bit halves of a with those of b;
//   add_quads(sums, a, b)   the same for the four bytes, none of which is -128,
//                           with kBias added to those of a.
#ifndef COVCLUST_CORE_LINALG_SIMD_SCREEN_LOOPS_H_
#define COVCLUST_CORE_LINALG_SIMD_SCREEN_LOOPS_H_

#include <cstring>

#include "core/linalg/simd/kernels.h"

#define COVCLUST_UNROLL_SCREEN _Pragma("GCC unroll 16")

namespace covclust::simd {

template <typename Set>
COVCLUST_TARGET std::uint32_t screen_tile(const ScreenPanel& left,
                                          const ScreenPanel& right,
                                          std::ptrdiff_t quads, bool sizes,
                                          float* tile) {
  using Ints = typename Set::Ints;
  using Floats = typename Set::Floats;
  constexpr int kWidth = sizeof(Ints) / sizeof(std::int32_t);
  constexpr int kVectors = kScreenSide / kWidth;
  constexpr int kColumns = Set::kScreenColumns;
  const Ints kept_bits = Ints{} + (sizes ? INT32_MAX : -1);
  Ints any{};
  for (int first = 0; first < kScreenSide; first += kColumns) {
    Ints sums[kColumns][kVectors];
    COVCLUST_UNROLL_SCREEN
    for (int j = 0; j < kColumns; ++j) {
      COVCLUST_UNROLL_SCREEN
      for (int v = 0; v < kVectors; ++v)
        sums[j][v] = Ints{} - Set::kBias * right.totals[first + j];
    }
    for (std::ptrdiff_t c = 0; c < quads * kScreenSide; c += kScreenSide) {
      COVCLUST_UNROLL_SCREEN
      for (int v = 0; v < kVectors; ++v) {
        Ints a;
        std::memcpy(&a, left.quads + c + std::ptrdiff_t{v} * kWidth, sizeof a);
        COVCLUST_UNROLL_SCREEN
        for (int j = 0; j < kColumns; ++j) {
          sums[j][v] = Set::add_quads(sums[j][v], a,
                                      Ints{} + right.quads[c + first + j]);
        }
      }
    }
    COVCLUST_UNROLL_SCREEN
    for (int v = 0; v < kVectors; ++v) {
      const std::ptrdiff_t row = std::ptrdiff_t{v} * kWidth;
      Floats least;
      Floats units;
      std::memcpy(&least, left.least + row, sizeof least);
      std::memcpy(&units, left.units + row, sizeof units);
      COVCLUST_UNROLL_SCREEN
      for (int j = 0; j < kColumns; ++j) {
        const Floats product =
            Set::as_floats(sums[j][v]) * (units * right.units[first + j]);
        const auto value = reinterpret_cast<Floats>(
            reinterpret_cast<Ints>(product) & kept_bits);
        std::memcpy(tile + std::ptrdiff_t{kScreenSide} * (first + j) + row,
                    &value, sizeof value);
        any |= ((value > least) | (value > right.least[first + j])) &
               (1 << (first + j));
      }
    }
  }
  std::uint32_t passed = 0;
  COVCLUST_UNROLL_SCREEN
  for (int lane = 0; lane < kWidth; ++lane) passed |= any[lane];
  return passed;
}

// A value in one half of a pair picks that half of the slab's.
template <typename Set>
COVCLUST_TARGET void screen_slab(const RoundedEntry* entries,
                                 std::ptrdiff_t count, const std::int32_t* slab,
                                 std::int32_t* sums) {
  using Ints = typename Set::Ints;
  constexpr std::ptrdiff_t kWidth = sizeof(Ints) / sizeof(std::int32_t);
  constexpr int kVectors = 4;
  for (std::ptrdiff_t first = 0; first < kSlabPairs;
       first += kVectors * kWidth) {
    Ints low[kVectors];
    Ints high[kVectors];
    COVCLUST_UNROLL_SCREEN
    for (int v = 0; v < kVectors; ++v) {
      const std::int32_t* from = sums + first + v * kWidth;
      std::memcpy(&low[v], from, sizeof(Ints));
      std::memcpy(&high[v], from + kSlabPairs, sizeof(Ints));
    }
    for (std::ptrdiff_t e = 0; e < count; ++e) {
      const std::int32_t* row = slab + entries[e].place * kSlabPairs + first;
      const Ints in_high = Ints{} + entries[e].value * 0x10000;
      const Ints in_low = (in_high >> 16) & 0xffff;
      COVCLUST_UNROLL_SCREEN
      for (int v = 0; v < kVectors; ++v) {
        Ints pairs;
        std::memcpy(&pairs, row + v * kWidth, sizeof pairs);
        low[v] = Set::add_pairs(low[v], pairs, in_low);
        high[v] = Set::add_pairs(high[v], pairs, in_high);
      }
    }
    COVCLUST_UNROLL_SCREEN
    for (int v = 0; v < kVectors; ++v) {
      std::int32_t* to = sums + first + v * kWidth;
      std::memcpy(to, &low[v], sizeof(Ints));
      std::memcpy(to + kSlabPairs, &high[v], sizeof(Ints));
    }
  }
}

}  // namespace covclust::simd

#endif  // COVCLUST_CORE_LINALG_SIMD_SCREEN_LOOPS_H_
