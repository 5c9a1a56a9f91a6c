// Compares every set of kernels that this processor can run with plain loops.
// It needs neither R nor Eigen, so it can be built for another platform and run
// under an emulator.
#include "core/linalg/simd/kernels.h"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <random>

namespace covclust::simd {
namespace {

enum class Kind { kProduct, kDifference, kMismatch };

// Panels are aligned to the cache line, as the core's are.
constexpr int kMaxDepth = 37;
struct alignas(64) Panel {
  double at[2 * kMaxDepth * kTileMultiple];
};

double expected(Kind kind, const Kernels& set, const Panel& left,
                const Panel& right, int depth, int i, int j, double ratio) {
  const auto gap = [&](int c) {
    return left.at[i + set.rows * c] - right.at[j + set.rows * c];
  };
  double result = 0;
  for (int c = 0; c < depth; ++c) {
    if (kind == Kind::kProduct) {
      result += left.at[i + set.rows * c] * right.at[j + set.columns * c];
    } else {
      result = std::fmax(result,
                         std::abs(kind == Kind::kDifference
                                      ? gap(c)
                                      : gap(2 * c + 1) - ratio * gap(2 * c)));
    }
  }
  return result;
}

bool tile_agrees(Kind kind, const Kernels& set, int depth) {
  std::minstd_rand random(depth);
  std::uniform_real_distribution<double> draw(-1, 1);
  const auto fill = [&](Panel& panel) {
    for (double& x : panel.at) {
      x = kind != Kind::kProduct && draw(random) > 0.8 ? NAN : draw(random);
    }
  };
  Panel left{};
  Panel right{};
  fill(left);
  fill(right);
  alignas(64) double tile[kMaxTile];
  for (double& x : tile) x = draw(random);
  const std::vector<double> ratios(tile, tile + kMaxTile);
  const Kernels::Tile kernels[] = {set.product, set.max_difference,
                                   set.max_mismatch};
  kernels[static_cast<int>(kind)](left.at, right.at, depth, tile);
  bool agrees = true;
  for (int place = 0; place < set.rows * set.columns; ++place) {
    const double value =
        expected(kind, set, left, right, depth, place % set.rows,
                 place / set.rows, ratios[place]);
    agrees = agrees && std::abs(tile[place] - value) < 1e-12;
  }
  return agrees;
}

bool raise_agrees(const Kernels& set, int count) {
  std::vector<double> from(count);
  std::vector<double> to(count, 1);
  for (int i = 0; i < count; ++i) from[i] = i % 3;
  set.raise(from.data(), count, to.data());
  return std::equal(to.begin(), to.end(), from.begin(),
                    [](double a, double b) { return a == std::max(b, 1.0); });
}

bool all_agree() {
  bool all = true;
  for (const Kernels* set : available_kernels()) {
    bool agrees = true;
    for (int depth = 1; depth <= kMaxDepth; ++depth) {
      for (const Kind kind :
           {Kind::kProduct, Kind::kDifference, Kind::kMismatch}) {
        agrees = agrees && tile_agrees(kind, *set, depth);
      }
      agrees = agrees && raise_agrees(*set, depth);
    }
    std::printf("%s kernels: %s\n", set->name, agrees ? "right" : "WRONG");
    all = all && agrees;
  }
  return all;
}

}  // namespace
}  // namespace covclust::simd

int main() { return covclust::simd::all_agree() ? 0 : 1; }
