#include "core/linalg/simd/kernels.h"

#ifdef COVCLUST_AVX512_KERNELS
#include <immintrin.h>

#define COVCLUST_TARGET __attribute__((target("avx512f,avx512dq,avx512bw")))
#include "core/linalg/simd/tile_loops.h"

namespace covclust::simd {
namespace {

struct Avx512 {
  using Vec = __m512d;
  static constexpr int kWidth = 8;
  static constexpr int kVectors = 3;
  static constexpr int kColumns = 8;

  COVCLUST_TARGET static Vec splat(double x) { return _mm512_set1_pd(x); }
  COVCLUST_TARGET static Vec multiply_add(Vec a, Vec b, Vec c) {
    return _mm512_fmadd_pd(a, b, c);
  }
  // On the multiplier, which leaves the adder to max_abs().
  COVCLUST_TARGET static Vec subtract(Vec a, Vec b, Vec one) {
    return _mm512_fmsub_pd(a, one, b);
  }
  // VRANGEPD does it in one step, and passes over a quiet NaN.
  COVCLUST_TARGET static Vec max_abs(Vec best, Vec x) {
    constexpr int kLargerMagnitudeWithoutSign = 0b1011;
    return _mm512_range_pd(best, x, kLargerMagnitudeWithoutSign);
  }

  using Ints = std::int32_t __attribute__((vector_size(64)));
  using Floats = float __attribute__((vector_size(64)));
  static constexpr int kBias = 0;
  static constexpr int kScreenColumns = 16;
  COVCLUST_TARGET static Ints add_pairs(Ints sums, Ints a, Ints b) {
    return sums +
           reinterpret_cast<Ints>(_mm512_madd_epi16(
               reinterpret_cast<__m512i>(a), reinterpret_cast<__m512i>(b)));
  }
  // One factor must be unsigned, so the other takes its signs.
  COVCLUST_TARGET static Ints add_quads(Ints sums, Ints a, Ints b) {
    const auto x = reinterpret_cast<__m512i>(a);
    const auto y = reinterpret_cast<__m512i>(b);
    const __m512i products = _mm512_maddubs_epi16(
        _mm512_abs_epi8(x),
        _mm512_mask_sub_epi8(y, _mm512_movepi8_mask(x), __m512i{}, y));
    return add_pairs(sums, reinterpret_cast<Ints>(products), Ints{} + 0x10001);
  }
  COVCLUST_TARGET static Floats as_floats(Ints x) {
    return _mm512_maskz_cvtepi32_ps(0xffff, reinterpret_cast<__m512i>(x));
  }
};

}  // namespace

const Kernels kAvx512Kernels = make_kernels<Avx512>("avx512");

}  // namespace covclust::simd
#endif
