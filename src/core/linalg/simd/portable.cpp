// Two-lane kernels in the compiler's own vector types, for any processor.
#include <cstdint>

#define COVCLUST_TARGET
#include "core/linalg/simd/tile_loops.h"

namespace covclust::simd {
namespace {

struct Portable {
  using Vec = double __attribute__((vector_size(16)));
  using Bits = std::int64_t __attribute__((vector_size(16)));
  static constexpr int kWidth = 2;
  static constexpr int kVectors = 2;
  static constexpr int kColumns = 4;

  static Vec splat(double x) { return Vec{x, x}; }
  static Vec multiply_add(Vec a, Vec b, Vec c) { return a * b + c; }
  static Vec subtract(Vec a, Vec b, Vec) { return a - b; }
  static Vec max_abs(Vec best, Vec x) {
    const Vec size = reinterpret_cast<Vec>(reinterpret_cast<Bits>(x) &
                                           Bits{INT64_MAX, INT64_MAX});
    return size > best ? size : best;
  }
};

}  // namespace

const Kernels kPortableKernels = make_kernels<Portable>("portable");

}  // namespace covclust::simd
