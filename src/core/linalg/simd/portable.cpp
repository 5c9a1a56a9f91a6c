// Two-lane kernels in the compiler's own vector types, for any processor.
#include <cstdint>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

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

  using Ints = std::int32_t __attribute__((vector_size(16)));
  using Floats = float __attribute__((vector_size(16)));
  static constexpr int kBias = 0;
  static constexpr int kScreenColumns = 2;
  static Ints add_pairs(Ints sums, Ints a, Ints b) {
#ifdef __SSE2__
    // Every x86-64 processor has this, but none of them multiplies Ints fast.
    return sums +
           reinterpret_cast<Ints>(_mm_madd_epi16(reinterpret_cast<__m128i>(a),
                                                 reinterpret_cast<__m128i>(b)));
#else
    const auto low = [](Ints x) { return ((x & 0xffff) ^ 0x8000) - 0x8000; };
    return sums + low(a) * low(b) + (a >> 16) * (b >> 16);
#endif
  }
  static Ints add_quads(Ints sums, Ints a, Ints b) {
    using Shorts = std::int16_t __attribute__((vector_size(16)));
    const auto low = [](Ints x) {
      return reinterpret_cast<Ints>(
          ((reinterpret_cast<Shorts>(x) & 0xff) ^ 0x80) - 0x80);
    };
    const auto high = [](Ints x) {
      return reinterpret_cast<Ints>(reinterpret_cast<Shorts>(x) >> 8);
    };
    return add_pairs(add_pairs(sums, low(a), low(b)), high(a), high(b));
  }
  static Floats as_floats(Ints x) {
    return Floats{static_cast<float>(x[0]), static_cast<float>(x[1]),
                  static_cast<float>(x[2]), static_cast<float>(x[3])};
  }
};

}  // namespace

const Kernels kPortableKernels = make_kernels<Portable>("portable");

}  // namespace covclust::simd
