// AVX-512 with VNNI, which multiplies and adds pairs in one step.
#include "core/linalg/simd/kernels.h"

#ifdef COVCLUST_AVX512_KERNELS
#include <immintrin.h>

#define COVCLUST_TARGET __attribute__((target("avx512f,avx512vnni")))
#include "core/linalg/simd/screen_loops.h"

namespace covclust::simd {
namespace {

struct Vnni {
  using Ints = std::int32_t __attribute__((vector_size(64)));
  static constexpr int kScreenColumns = 16;

  COVCLUST_TARGET static Ints add_pairs(Ints sums, Ints a, Ints b) {
    return reinterpret_cast<Ints>(_mm512_dpwssd_epi32(
        reinterpret_cast<__m512i>(sums), reinterpret_cast<__m512i>(a),
        reinterpret_cast<__m512i>(b)));
  }
};

}  // namespace

const Kernels::Screen kVnniScreen = &screen_tile<Vnni>;

}  // namespace covclust::simd
#endif
