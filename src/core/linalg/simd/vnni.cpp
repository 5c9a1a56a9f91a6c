// AVX-512 with VNNI, which multiplies and adds pairs or quads in one step.
#include "core/linalg/simd/kernels.h"

#ifdef COVCLUST_AVX512_KERNELS
#include <immintrin.h>

#define COVCLUST_TARGET __attribute__((target("avx512f,avx512vnni")))
#include "core/linalg/simd/screen_loops.h"

namespace covclust::simd {
namespace {

struct Vnni {
  using Ints = std::int32_t __attribute__((vector_size(64)));
  using Floats = float __attribute__((vector_size(64)));
  static constexpr int kBias = 128;
  static constexpr int kScreenColumns = 16;

  COVCLUST_TARGET static Ints add_pairs(Ints sums, Ints a, Ints b) {
    return reinterpret_cast<Ints>(_mm512_dpwssd_epi32(
        reinterpret_cast<__m512i>(sums), reinterpret_cast<__m512i>(a),
        reinterpret_cast<__m512i>(b)));
  }
  // The instruction takes the bytes of its first factor as unsigned.
  COVCLUST_TARGET static Ints add_quads(Ints sums, Ints a, Ints b) {
    return reinterpret_cast<Ints>(
        _mm512_dpbusd_epi32(reinterpret_cast<__m512i>(sums),
                            reinterpret_cast<__m512i>(a ^ ~0x7f7f7f7f),
                            reinterpret_cast<__m512i>(b)));
  }
  COVCLUST_TARGET static Floats as_floats(Ints x) {
    return _mm512_maskz_cvtepi32_ps(0xffff, reinterpret_cast<__m512i>(x));
  }
};

}  // namespace

const Kernels::Screen kVnniScreen = &screen_tile<Vnni>;
const Kernels::Slab kVnniSlab = &screen_slab<Vnni>;

}  // namespace covclust::simd
#endif
