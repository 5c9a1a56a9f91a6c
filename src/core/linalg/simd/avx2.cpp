#include "core/linalg/simd/kernels.h"

#ifdef COVCLUST_AVX2_KERNELS
#include <immintrin.h>

// On Windows, GCC keeps registers on the stack with moves that need 32-byte
// alignment, but aligns it to 16 (GCC bug 54412). These assembler macros turn
// each such move into its unaligned twin, which is as fast.
#if defined(_WIN32) && !defined(__clang__)
__asm__(
    ".macro vmovapd operands:vararg\n vmovupd \\operands\n.endm\n"
    ".macro vmovaps operands:vararg\n vmovups \\operands\n.endm\n"
    ".macro vmovdqa operands:vararg\n vmovdqu \\operands\n.endm");
#endif

#define COVCLUST_TARGET __attribute__((target("avx2,fma")))
#include "core/linalg/simd/tile_loops.h"

namespace covclust::simd {
namespace {

struct Avx2 {
  using Vec = __m256d;
  static constexpr int kWidth = 4;
  static constexpr int kVectors = 3;
  static constexpr int kColumns = 4;

  COVCLUST_TARGET static Vec splat(double x) { return _mm256_set1_pd(x); }
  COVCLUST_TARGET static Vec multiply_add(Vec a, Vec b, Vec c) {
    return _mm256_fmadd_pd(a, b, c);
  }
  // On the multiplier, which leaves the adder to max_abs().
  COVCLUST_TARGET static Vec subtract(Vec a, Vec b, Vec one) {
    return _mm256_fmsub_pd(a, one, b);
  }
  // VMAXPD returns its second operand when either is NaN.
  COVCLUST_TARGET static Vec max_abs(Vec best, Vec x) {
    return _mm256_max_pd(_mm256_andnot_pd(splat(-0.0), x), best);
  }

  using Ints = std::int32_t __attribute__((vector_size(32)));
  using Floats = float __attribute__((vector_size(32)));
  static constexpr int kBias = 0;
  static constexpr int kScreenColumns = 4;
  COVCLUST_TARGET static Ints add_pairs(Ints sums, Ints a, Ints b) {
    return sums +
           reinterpret_cast<Ints>(_mm256_madd_epi16(
               reinterpret_cast<__m256i>(a), reinterpret_cast<__m256i>(b)));
  }
  // One factor must be unsigned, so the other takes its signs.
  COVCLUST_TARGET static Ints add_quads(Ints sums, Ints a, Ints b) {
    const auto x = reinterpret_cast<__m256i>(a);
    const __m256i products = _mm256_maddubs_epi16(
        _mm256_abs_epi8(x), _mm256_sign_epi8(reinterpret_cast<__m256i>(b), x));
    return add_pairs(sums, reinterpret_cast<Ints>(products), Ints{} + 0x10001);
  }
  COVCLUST_TARGET static Floats as_floats(Ints x) {
    return _mm256_cvtepi32_ps(reinterpret_cast<__m256i>(x));
  }
};

}  // namespace

const Kernels kAvx2Kernels = make_kernels<Avx2>("avx2");

}  // namespace covclust::simd
#endif
