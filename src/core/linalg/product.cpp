#include "core/linalg/product.h"

#include "core/base/storage.h"
#include "core/linalg/panels.h"

namespace covclust {
namespace {

// A task computes one square block of the result. With these sizes the panels
// that it packs stay in the level-2 cache.
constexpr Index kBlock = Index{10} * simd::kTileMultiple;
constexpr Index kDepthBlock = 192;

// Multiply-adds below which a second thread does not pay for its start.
constexpr double kWorthSplitting = 4e6;

struct Target {
  Eigen::Ref<Matrix> out;
  bool lower_only;  // skip the tiles wholly above the diagonal
  bool add;         // keep what `out` holds
};

// Computes the block of the result at `rows` and `columns`.
void multiply_block(const Items& left, const Items& right, Range rows,
                    Range columns, Target& to, Runtime& runtime) {
  const simd::Kernels& kernels = runtime.kernels();
  const Index max_depth = std::min(kDepthBlock, left.depth);
  Panels left_panels(rows.size, max_depth, kernels.rows);
  Panels right_panels(columns.size, max_depth, kernels.columns);
  alignas(64) double values[simd::kMaxTile];
  const Eigen::Map<Matrix> tile(values, kernels.rows, kernels.columns);

  for (Index d = 0; d < piece_count(left.depth, kDepthBlock); ++d) {
    runtime.checkpoint();
    const Range depth = piece_range(d, left.depth, kDepthBlock);
    left_panels.pack(left, rows, depth);
    right_panels.pack(right, columns, depth);
    for (Index j = 0; j < columns.size; j += kernels.columns) {
      const Index width = std::min<Index>(kernels.columns, columns.size - j);
      for (Index i = 0; i < rows.size; i += kernels.rows) {
        const Index height = std::min<Index>(kernels.rows, rows.size - i);
        if (to.lower_only && rows.first + i + height <= columns.first + j)
          continue;
        auto target =
            to.out.block(rows.first + i, columns.first + j, height, width);
        const bool add = to.add || d > 0;
        if (target.size() == tile.size()) {
          kernels.product(left_panels.at(i), right_panels.at(j), depth.size,
                          target.data(), target.outerStride(), add);
          continue;
        }
        kernels.product(left_panels.at(i), right_panels.at(j), depth.size,
                        values, kernels.rows, false);
        if (!add) target.setZero();
        target += tile.topLeftCorner(height, width);
      }
    }
  }
}

// The inner product of every left item with every right item. Each entry is
// summed in the same order however the result is cut into blocks.
void multiply_into(const Items& left, const Items& right, Target to,
                   Runtime& runtime) {
  const double work =
      static_cast<double>(to.out.size()) * static_cast<double>(left.depth);
  const Index quarter =
      piece_count(left.count, Index{4} * simd::kTileMultiple) *
      simd::kTileMultiple;
  // Each block packs its columns anew, so small ones pay only for threads.
  const bool split = work >= kWorthSplitting && !runtime.in_loop();
  const Index height = split ? std::min(kBlock, quarter) : kBlock;
  const Index row_blocks = piece_count(left.count, height);
  const Index tasks = row_blocks * piece_count(right.count, kBlock);
  const auto run = [&](Index task) {
    const Range rows = piece_range(task % row_blocks, left.count, height);
    const Range columns = piece_range(task / row_blocks, right.count, kBlock);
    if (to.lower_only && rows.end() <= columns.first) return;
    multiply_block(left, right, rows, columns, to, runtime);
  };
  if (!split) {
    for (Index task = 0; task < tasks; ++task) run(task);
  } else {
    runtime.parallel_for(tasks, run);
  }
}

Matrix multiply(const Items& left, const Items& right, bool symmetric,
                Runtime& runtime) {
  if (left.depth == 0) return Matrix::Zero(left.count, right.count);
  Matrix out = allocate(left.count, right.count);
  multiply_into(left, right, {out, symmetric, false}, runtime);
  if (symmetric) mirror_lower(out, runtime);
  return out;
}

}  // namespace

Matrix product(const MatrixView& a, const MatrixView& b, Runtime& runtime) {
  return multiply(rows_of(a), columns_of(b), false, runtime);
}

Matrix crossprod(const MatrixView& a, const MatrixView& b, Runtime& runtime) {
  return multiply(columns_of(a), columns_of(b), false, runtime);
}

Matrix tcrossprod(const MatrixView& a, const MatrixView& b, Runtime& runtime) {
  return multiply(rows_of(a), rows_of(b), false, runtime);
}

Matrix crossprod(const MatrixView& a, Runtime& runtime) {
  return multiply(columns_of(a), columns_of(a), true, runtime);
}

Matrix tcrossprod(const MatrixView& a, Runtime& runtime) {
  return multiply(rows_of(a), rows_of(a), true, runtime);
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): `out` is written to.
void add_crossprod(const MatrixView& a, Eigen::Ref<Matrix> out,
                   Runtime& runtime) {
  multiply_into(columns_of(a), columns_of(a), {out, true, true}, runtime);
}

Matrix lower_crossprod(const MatrixView& a, Runtime& runtime) {
  Matrix out = allocate(a.cols(), a.cols());
  multiply_into(columns_of(a), columns_of(a), {out, true, false}, runtime);
  return out;
}

void subtract_lower_tcrossprod(const MatrixView& a, Matrix& out,
                               Runtime& runtime) {
  const Matrix negated = -a;
  multiply_into(rows_of(negated), rows_of(a), {out, true, true}, runtime);
}

void add_tcrossprod(const MatrixView& a, const MatrixView& b, Matrix& out,
                    Runtime& runtime) {
  multiply_into(rows_of(a), rows_of(b), {out, false, true}, runtime);
}

void mirror_lower(Eigen::Ref<Matrix> x, Runtime& runtime) {
  // Two cache lines of each column are written at a time.
  constexpr Index kStrip = Index{2} * simd::kCacheLine;
  const Index p = x.cols();
  runtime.parallel_ranges(piece_count(p, kStrip), kStrip * p, [&](Range some) {
    for (Index piece = some.first; piece < some.end(); ++piece) {
      const Range strip = piece_range(piece, p, kStrip);
      for (Index i = strip.first; i < p; ++i) {
        const Index end = std::min(i, strip.end());
        for (Index j = strip.first; j < end; ++j) x(j, i) = x(i, j);
      }
    }
  });
}

}  // namespace covclust
