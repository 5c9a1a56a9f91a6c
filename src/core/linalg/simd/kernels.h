// Register-tiled kernels on raw pointers, one set for each instruction set.
//
// Nothing in this folder may include Eigen: its templates, compiled for two
// instruction sets, would collide at link time.
#ifndef COVCLUST_CORE_LINALG_SIMD_KERNELS_H_
#define COVCLUST_CORE_LINALG_SIMD_KERNELS_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#if defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__
#error "covclust relies on NaN: compile it without -ffast-math"
#endif

#ifdef __x86_64__
#define COVCLUST_AVX2_KERNELS
#endif

// Only the AVX2 kernels are guarded against Windows' stack; see avx2.cpp.
#if defined(__x86_64__) && !defined(_WIN32)
#define COVCLUST_AVX512_KERNELS
#endif

#if defined(__aarch64__) && defined(__ARM_NEON)
#define COVCLUST_NEON_KERNELS
#endif

namespace covclust::simd {

// So many vectors of 8-bit integers. Coordinates 4c to 4c + 3 of vector i are
// the bytes of quads[i + kScreenSide * c]. They add up to totals[i], and count
// in units[i]. Its products matter if they are above least[i].
constexpr int kScreenSide = 16;
struct ScreenPanel {
  const std::int32_t* quads;
  const std::int32_t* totals;
  const float* units;
  const float* least;
};

// A slab holds twice so many vectors of 16-bit integers. Coordinate c of
// vectors i and i + kSlabPairs is in the low and high half of slab[i +
// kSlabPairs * c].
constexpr std::ptrdiff_t kSlabPairs = 64;
struct RoundedEntry {
  std::int16_t place;
  std::int16_t value;
};

// Entries of a sparse vector, whose places count from `first`.
struct SparseRun {
  const double* values;
  const int* places;
  std::ptrdiff_t count;
  std::ptrdiff_t first;
};

// A tile kernel compares `rows` items with `columns` items over `depth`
// coordinates and overwrites tile[i + rows * j]. Its operands are panels, in
// which the coordinate varies slowest: left[i + rows * c], and
// right[j + columns * c] for the product. The others compare a matrix with
// itself, so `right` points into a panel like the left: right[j + rows * c].
struct Kernels {
  using Tile = void (*)(const double* left, const double* right,
                        std::ptrdiff_t depth, double* tile);
  using Screen = std::uint32_t (*)(const ScreenPanel& left,
                                   const ScreenPanel& right,
                                   std::ptrdiff_t quads, bool sizes,
                                   float* tile);
  using Slab = void (*)(const RoundedEntry* entries, std::ptrdiff_t count,
                        const std::int32_t* slab, std::int32_t* sums);
  using Lanes = void (*)(const SparseRun& run, const double* from,
                         std::ptrdiff_t lanes, double* to);

  const char* name;
  int rows;
  int columns;

  // The sum over c of left(i, c) * right(j, c). It goes to out[i + stride * j],
  // or is added to that.
  void (*product)(const double* left, const double* right, std::ptrdiff_t depth,
                  double* out, std::ptrdiff_t stride, bool add);

  // The maximum over c of |left(i, c) - right(j, c)|, leaving out NaNs.
  Tile max_difference;

  // The maximum over c of |d(2c + 1) - ratio(i, j) * d(2c)|, leaving out NaNs,
  // where d(c) = left(i, c) - right(j, c). The panels hold 2 * depth
  // coordinates, and `tile` holds the ratios on entry.
  Tile max_mismatch;

  // to[i] = max(to[i], from[i]), for numbers that are not negative.
  void (*raise)(const double* from, std::ptrdiff_t count, double* to);

  // The sum of x[i] * y[i].
  double (*dot)(const double* x, const double* y, std::ptrdiff_t count);

  // to[i] += the sum over j < terms of weights[j] * from[i + stride * j].
  void (*add_columns)(const double* from, std::ptrdiff_t stride,
                      const double* weights, std::ptrdiff_t terms,
                      std::ptrdiff_t count, double* to);

  // (x[i], y[i]) = (c x[i] - s y[i], s x[i] + c y[i])
  void (*rotate)(double c, double s, std::ptrdiff_t count, double* x,
                 double* y);

  // Writes the inner products of left vector i and right vector j, or their
  // `sizes`, to tile[i + kScreenSide * j]. Sets bit j of the result if some
  // entry of column j matters to either of its vectors.
  Screen screen;

  // Adds to sums[i] the inner product of a sparse vector with vector i of a
  // slab.
  Slab screen_sparse;

  // Over the entries of a run, and l < lanes, which is a multiple of kCacheLine
  // up to kMostLanes: to[l] += value * from[l + lanes * place].
  Lanes gather;

  // Likewise to[l + lanes * place] += value * from[l].
  Lanes scatter;

  // to[i] += weight * from[i]
  void add_scaled(double weight, const double* from, std::ptrdiff_t count,
                  double* to) const {
    add_columns(from, 0, &weight, 1, count, to);
  }
};

// Every kernel's rows and columns divide this, and its tile fits in kMaxTile.
constexpr int kTileMultiple = 24;
constexpr int kMaxTile = 192;

// In doubles.
constexpr int kCacheLine = 8;
constexpr int kMostLanes = 4 * kCacheLine;

// The sets that this processor can run, fastest first.
std::vector<const Kernels*> available_kernels();

extern const Kernels kPortableKernels;
#ifdef COVCLUST_NEON_KERNELS
extern const Kernels kNeonKernels;
#endif
#ifdef COVCLUST_AVX2_KERNELS
extern const Kernels kAvx2Kernels;
#endif
#ifdef COVCLUST_AVX512_KERNELS
extern const Kernels kAvx512Kernels;
extern const Kernels::Screen kVnniScreen;
extern const Kernels::Slab kVnniSlab;
#endif

}  // namespace covclust::simd

#endif  // COVCLUST_CORE_LINALG_SIMD_KERNELS_H_
