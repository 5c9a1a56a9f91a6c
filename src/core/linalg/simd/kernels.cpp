#include "core/linalg/simd/kernels.h"

namespace covclust::simd {

std::vector<const Kernels*> available_kernels() {
  std::vector<const Kernels*> sets;
#ifdef COVCLUST_AVX512_KERNELS
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512bw")) {
    static const Kernels with_vnni = [] {
      Kernels set = kAvx512Kernels;
      set.name = "avx512vnni";
      set.screen = kVnniScreen;
      set.screen_sparse = kVnniSlab;
      return set;
    }();
    if (__builtin_cpu_supports("avx512vnni")) sets.push_back(&with_vnni);
    sets.push_back(&kAvx512Kernels);
  }
#endif
#ifdef COVCLUST_AVX2_KERNELS
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    sets.push_back(&kAvx2Kernels);
  }
#endif
#ifdef COVCLUST_NEON_KERNELS
  sets.push_back(&kNeonKernels);
#endif
  sets.push_back(&kPortableKernels);
  return sets;
}

}  // namespace covclust::simd
