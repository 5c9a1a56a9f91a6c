// The loop of Kernels::screen, written once for all instruction sets.
//
// A file defines COVCLUST_TARGET, includes this header and instantiates
// screen_tile() with a struct that provides:
//   Ints                    a register of 32-bit integers, in the compiler's
//                           own vector type;
//   kScreenColumns          how many columns of the tile fit in the registers;
//   add_pairs(sums, a, b)   sums plus, in each lane, the products of the two
//                           16-bit halves of a with those of b.
#ifndef COVCLUST_CORE_LINALG_SIMD_SCREEN_LOOPS_H_
#define COVCLUST_CORE_LINALG_SIMD_SCREEN_LOOPS_H_

#include <cstring>

#include "core/linalg/simd/kernels.h"

#define COVCLUST_UNROLL_SCREEN _Pragma("GCC unroll 16")

namespace covclust::simd {

template <typename Set>
COVCLUST_TARGET std::uint32_t screen_tile(const ScreenPanel& left,
                                          const ScreenPanel& right,
                                          std::ptrdiff_t pairs, bool sizes,
                                          std::int32_t* tile) {
  using Ints = typename Set::Ints;
  constexpr int kWidth = sizeof(Ints) / sizeof(std::int32_t);
  constexpr int kVectors = kScreenSide / kWidth;
  constexpr int kColumns = Set::kScreenColumns;
  const Ints negate = Ints{} - static_cast<std::int32_t>(sizes);
  std::uint32_t passed = 0;
  for (int first = 0; first < kScreenSide; first += kColumns) {
    Ints sums[kColumns][kVectors] = {};
    for (std::ptrdiff_t c = 0; c < pairs * kScreenSide; c += kScreenSide) {
      COVCLUST_UNROLL_SCREEN
      for (int v = 0; v < kVectors; ++v) {
        Ints a;
        std::memcpy(&a, left.pairs + c + std::ptrdiff_t{v} * kWidth, sizeof a);
        COVCLUST_UNROLL_SCREEN
        for (int j = 0; j < kColumns; ++j) {
          sums[j][v] = Set::add_pairs(sums[j][v], a,
                                      Ints{} + right.pairs[c + first + j]);
        }
      }
    }
    Ints any{};
    COVCLUST_UNROLL_SCREEN
    for (int j = 0; j < kColumns; ++j) {
      COVCLUST_UNROLL_SCREEN
      for (int v = 0; v < kVectors; ++v) {
        const std::ptrdiff_t row = std::ptrdiff_t{v} * kWidth;
        Ints least;
        std::memcpy(&least, left.least + row, sizeof least);
        const Ints flip = (sums[j][v] >> 31) & negate;
        const Ints value = (sums[j][v] ^ flip) - flip;
        std::memcpy(tile + std::ptrdiff_t{kScreenSide} * (first + j) + row,
                    &value, sizeof value);
        any |= ((value > least) | (value > right.least[first + j])) &
               (1 << (first + j));
      }
    }
    COVCLUST_UNROLL_SCREEN
    for (int lane = 0; lane < kWidth; ++lane) passed |= any[lane];
  }
  return passed;
}

}  // namespace covclust::simd

#endif  // COVCLUST_CORE_LINALG_SIMD_SCREEN_LOOPS_H_
