// Compares every set of kernels that this processor can run with plain loops.
// It needs neither R nor Eigen, so it can be built for another platform and run
// under an emulator.
#include "core/linalg/simd/kernels.h"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstring>
#include <random>

namespace covclust::simd {
namespace {

enum class Kind { kProduct, kDifference, kMismatch };

// Panels are aligned to the cache line, as the core's are.
constexpr int kMaxDepth = 37;
struct alignas(64) Panel {
  double at[2 * kMaxDepth * kTileMultiple];
};

bool is_near(double a, double b) { return std::abs(a - b) < 1e-12; }

// `before` is what the tile held. Products of even depth add to it.
double expected(Kind kind, const Kernels& set, const Panel& left,
                const Panel& right, int depth, int i, int j, double before) {
  const auto gap = [&](int c) {
    return left.at[i + set.rows * c] - right.at[j + set.rows * c];
  };
  double result = kind == Kind::kProduct && depth % 2 == 0 ? before : 0;
  for (int c = 0; c < depth; ++c) {
    if (kind == Kind::kProduct) {
      result += left.at[i + set.rows * c] * right.at[j + set.columns * c];
    } else {
      result = std::fmax(result,
                         std::abs(kind == Kind::kDifference
                                      ? gap(c)
                                      : gap(2 * c + 1) - before * gap(2 * c)));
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
  const std::vector<double> before(tile, tile + kMaxTile);
  if (kind == Kind::kProduct) {
    set.product(left.at, right.at, depth, tile, set.rows, depth % 2 == 0);
  } else if (kind == Kind::kDifference) {
    set.max_difference(left.at, right.at, depth, tile);
  } else {
    set.max_mismatch(left.at, right.at, depth, tile);
  }
  bool agrees = true;
  for (int place = 0; place < set.rows * set.columns; ++place) {
    const double value =
        expected(kind, set, left, right, depth, place % set.rows,
                 place / set.rows, before[place]);
    agrees = agrees && is_near(tile[place], value);
  }
  return agrees;
}

// The kernels on plain runs of numbers, which need not be aligned.
bool runs_agree(const Kernels& set, int count) {
  std::minstd_rand random(count);
  std::uniform_real_distribution<double> draw(0, 1);
  std::vector<double> numbers(2 * count + 1);
  for (double& number : numbers) number = draw(random);
  const double* x = numbers.data() + 1;
  const double* y = x + count;
  const double weights[] = {2, -3};
  std::vector<double> raised(y, y + count);
  std::vector<double> added = raised;
  std::vector<double> turned_x(x, x + count);
  std::vector<double> turned_y = raised;
  set.raise(x, count, raised.data());
  set.add_columns(x, count, weights, 2, count, added.data());
  set.rotate(0.6, 0.8, count, turned_x.data(), turned_y.data());
  bool agrees = true;
  double dot = 0;
  for (int i = 0; i < count; ++i) {
    dot += x[i] * y[i];
    agrees = agrees && raised[i] == std::max(x[i], y[i]) &&
             is_near(added[i], y[i] + 2 * x[i] - 3 * y[i]) &&
             is_near(turned_x[i], 0.6 * x[i] - 0.8 * y[i]) &&
             is_near(turned_y[i], 0.8 * x[i] + 0.6 * y[i]);
  }
  return agrees && is_near(set.dot(x, y, count), dot);
}

// Every fifth vector has only the largest bytes, of either sign.
bool screen_agrees(const Kernels& set, int quads, bool sizes) {
  std::minstd_rand random(quads);
  std::uniform_int_distribution<int> draw(-127, 127);
  std::vector<std::int8_t> bytes[2];
  std::vector<std::int32_t> panels[2];
  std::int32_t totals[2][kScreenSide] = {};
  float units[2][kScreenSide];
  float least[2][kScreenSide];
  for (int side = 0; side < 2; ++side) {
    for (int place = 0; place < 4 * quads * kScreenSide; ++place) {
      const int item = place / 4 % kScreenSide;
      const int value = item % 5 == 0 ? 127 - 254 * (item % 2) : draw(random);
      bytes[side].push_back(static_cast<std::int8_t>(value));
      totals[side][item] += value;
    }
    panels[side].resize(bytes[side].size() / 4);
    std::memcpy(panels[side].data(), bytes[side].data(), bytes[side].size());
    for (int item = 0; item < kScreenSide; ++item) {
      units[side][item] = std::ldexp(1.0F, -item % 3);
      least[side][item] = static_cast<float>(60000 + 100 * draw(random));
    }
  }
  float tile[kScreenSide * kScreenSide];
  const std::uint32_t passed = set.screen(
      {panels[0].data(), totals[0], units[0], least[0]},
      {panels[1].data(), totals[1], units[1], least[1]}, quads, sizes, tile);
  std::uint32_t expected = 0;
  for (int place = 0; place < kScreenSide * kScreenSide; ++place) {
    const int i = place % kScreenSide;
    const int j = place / kScreenSide;
    std::int32_t sum = 0;
    for (int c = 0; c < 4 * quads; ++c) {
      const int first = c / 4 * 4 * kScreenSide + c % 4;
      sum += bytes[0][first + 4 * i] * bytes[1][first + 4 * j];
    }
    const float value = static_cast<float>(sizes ? std::abs(sum) : sum) *
                        units[0][i] * units[1][j];
    if (tile[place] != value) return false;
    if (value > std::min(least[0][i], least[1][j])) expected |= 1U << j;
  }
  return passed == expected;
}

bool slab_agrees(const Kernels& set) {
  const auto number = [](int place, int vector) {
    return 211 * (vector - 70) * (2 - place) / 2 + place;
  };
  std::vector<std::int32_t> slab;
  for (int place = 0; place < 4; ++place) {
    for (int i = 0; i < kSlabPairs; ++i) {
      slab.push_back((number(place, i) & 0xffff) |
                     number(place, i + kSlabPairs) * 0x10000);
    }
  }
  const RoundedEntry entries[] = {{0, -32767}, {3, 20000}};
  std::vector<std::int32_t> sums(2 * kSlabPairs, 1);
  set.screen_sparse(entries, 2, slab.data(), sums.data());
  for (int i = 0; i < 2 * kSlabPairs; ++i) {
    if (sums[i] != 1 - 32767 * number(0, i) + 20000 * number(3, i))
      return false;
  }
  return true;
}

bool lanes_agree(const Kernels& set, int lanes) {
  const double values[] = {2, -3};
  const int places[] = {11, 13};
  const SparseRun run{values, places, 2, 10};
  std::vector<double> table(std::size_t{4} * lanes);
  for (std::size_t i = 0; i < table.size(); ++i) table[i] = std::sqrt(i);
  std::vector<double> gathered(lanes, 1);
  std::vector<double> scattered(table.size(), 1);
  set.gather(run, table.data(), lanes, gathered.data());
  set.scatter(run, table.data(), lanes, scattered.data());
  bool agrees = true;
  for (int l = 0; l < lanes; ++l) {
    agrees = agrees &&
             is_near(gathered[l],
                     1 + 2 * table[lanes + l] - 3 * table[3 * lanes + l]) &&
             is_near(scattered[lanes + l], 1 + 2 * table[l]) &&
             is_near(scattered[3 * lanes + l], 1 - 3 * table[l]) &&
             scattered[l] == 1 && scattered[2 * lanes + l] == 1;
  }
  return agrees;
}

bool all_agree() {
  bool all = true;
  for (const Kernels* set : available_kernels()) {
    bool agrees = slab_agrees(*set);
    for (int depth = 1; depth <= kMaxDepth; ++depth) {
      for (const Kind kind :
           {Kind::kProduct, Kind::kDifference, Kind::kMismatch}) {
        agrees = agrees && tile_agrees(kind, *set, depth);
      }
      agrees = agrees && runs_agree(*set, 3 * depth) &&
               screen_agrees(*set, depth, depth % 2 == 0) &&
               lanes_agree(*set, kCacheLine * (1 + depth % 4));
    }
    std::printf("%s kernels: %s\n", set->name, agrees ? "right" : "WRONG");
    all = all && agrees;
  }
  return all;
}

}  // namespace
}  // namespace covclust::simd

int main() { return covclust::simd::all_agree() ? 0 : 1; }
