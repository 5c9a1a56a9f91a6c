#include "core/linalg/simd/kernels.h"

#ifdef COVCLUST_NEON_KERNELS
#include <arm_neon.h>

#define COVCLUST_TARGET
#include "core/linalg/simd/tile_loops.h"

namespace covclust::simd {
namespace {

// The 32 registers hold a tile of 8 x 4, with its operands.
struct Neon {
  using Vec = float64x2_t;
  static constexpr int kWidth = 2;
  static constexpr int kVectors = 4;
  static constexpr int kColumns = 4;

  static Vec splat(double x) { return vdupq_n_f64(x); }
  static Vec multiply_add(Vec a, Vec b, Vec c) { return vfmaq_f64(c, a, b); }
  static Vec subtract(Vec a, Vec b, Vec) { return vsubq_f64(a, b); }
  // FMAXNM returns the number when the other operand is a quiet NaN.
  static Vec max_abs(Vec best, Vec x) {
    return vmaxnmq_f64(best, vabsq_f64(x));
  }

  using Ints = std::int32_t __attribute__((vector_size(16)));
  using Floats = float __attribute__((vector_size(16)));
  static constexpr int kBias = 0;
  static constexpr int kScreenColumns = 4;
  static Ints add_pairs(Ints sums, Ints a, Ints b) {
    const auto x = reinterpret_cast<int16x8_t>(a);
    const auto y = reinterpret_cast<int16x8_t>(b);
    return sums + reinterpret_cast<Ints>(
                      vpaddq_s32(vmull_s16(vget_low_s16(x), vget_low_s16(y)),
                                 vmull_high_s16(x, y)));
  }
  static Ints add_quads(Ints sums, Ints a, Ints b) {
    const auto x = reinterpret_cast<int8x16_t>(a);
    const auto y = reinterpret_cast<int8x16_t>(b);
    const auto before = reinterpret_cast<int32x4_t>(sums);
#ifdef __ARM_FEATURE_DOTPROD
    return reinterpret_cast<Ints>(vdotq_s32(before, x, y));
#else
    return reinterpret_cast<Ints>(
        vpadalq_s16(before, vpaddq_s16(vmull_s8(vget_low_s8(x), vget_low_s8(y)),
                                       vmull_high_s8(x, y))));
#endif
  }
  static Floats as_floats(Ints x) {
    return reinterpret_cast<Floats>(
        vcvtq_f32_s32(reinterpret_cast<int32x4_t>(x)));
  }
};

}  // namespace

const Kernels kNeonKernels = make_kernels<Neon>("neon");

}  // namespace covclust::simd
#endif
