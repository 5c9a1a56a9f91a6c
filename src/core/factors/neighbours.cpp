#include "core/factors/neighbours.h"

#include <cmath>
#include <numeric>
#include <random>
#include <tuple>

namespace covclust {
namespace {

// The variables that are compared at once, and the rounds of hashing. Among
// 50,000 variables, two that correlate at 0.8 meet in nine cases of ten.
constexpr Index kCell = 480;
constexpr int kRounds = 12;

void offer(Index a, Index b, double size, Neighbours& neighbours) {
  auto variables = neighbours.variables.col(a);
  auto sizes = neighbours.sizes.col(a);
  if ((variables.array() == static_cast<int>(b)).any()) return;
  Index place = sizes.size() - 1;
  for (; place > 0 && sizes[place - 1] < size; --place) {
    sizes[place] = sizes[place - 1];
    variables[place] = variables[place - 1];
  }
  sizes[place] = size;
  variables[place] = static_cast<int>(b);
}

// Offers variable a the `sizes`, of which entry i belongs to variable_at(i).
template <typename Sizes, typename VariableAt>
void offer_all(Index a, const Sizes& sizes, const VariableAt& variable_at,
               Neighbours& neighbours) {
  const double& least = neighbours.sizes(neighbours.sizes.rows() - 1, a);
  for (Index i = 0; i < sizes.size(); ++i) {
    if (sizes[i] > least) offer(a, variable_at(i), sizes[i], neighbours);
  }
}

void compare_all(const Tempered& tempered, Neighbours& neighbours,
                 Runtime& runtime) {
  const Index p = neighbours.sizes.cols();
  for (Index piece = 0; piece < piece_count(p, kCell); ++piece) {
    const Range columns = piece_range(piece, p, kCell);
    const Range rows{columns.first, p - columns.first};
    const Matrix sizes = tempered.block(rows, columns, runtime);
    const auto variable_at = [&](Index i) { return columns.first + i; };
    runtime.parallel_columns(sizes, [&](Index j) {
      offer_all(variable_at(j), sizes.col(j), variable_at, neighbours);
    });
    runtime.parallel_ranges(
        rows.size - columns.size, columns.size, [&](Range some) {
          for (Index i = columns.size + some.first;
               i < columns.size + some.end(); ++i) {
            offer_all(variable_at(i), sizes.row(i), variable_at, neighbours);
          }
        });
  }
}

// The variables by the direction along which they point most, and then by the
// next, which decides where a crowded cell is cut.
Indices hashed_order(const Tempered& tempered, std::minstd_rand& sequence,
                     Runtime& runtime) {
  const Index p = tempered.moments().variables();
  Matrix directions(tempered.moments().data()->samples(),
                    piece_count(p, kCell) + 1);
  for (Index i = 0; i < directions.size(); ++i) {
    directions(i) =
        static_cast<double>(sequence()) / std::minstd_rand::max() - 0.5;
  }
  const Matrix along = tempered.project(directions, runtime);
  std::vector<std::tuple<Index, Index, double, Index>> keys(p);
  runtime.parallel_ranges(p, 4 * along.cols(), [&](Range some) {
    Vector sizes;
    for (Index a = some.first; a < some.end(); ++a) {
      auto& [first, second, lead, variable] = keys[a];
      variable = a;
      sizes = along.row(a).cwiseAbs();
      lead = sizes.maxCoeff(&first);
      sizes[first] = 0;
      lead -= sizes.maxCoeff(&second);
    }
  });
  std::sort(keys.begin(), keys.end());
  Indices order;
  for (const auto& key : keys) order.push_back(std::get<3>(key));
  return order;
}

void compare_hashed(const Tempered& tempered, Neighbours& neighbours,
                    Runtime& runtime) {
  const Index p = neighbours.sizes.cols();
  std::minstd_rand sequence;
  for (int round = 0; round < kRounds; ++round) {
    runtime.report(round, kRounds);
    const Indices order = hashed_order(tempered, sequence, runtime);
    runtime.parallel_for(piece_count(p, kCell), [&](Index piece) {
      const Range some = piece_range(piece, p, kCell);
      const Indices cell(order.begin() + some.first,
                         order.begin() + some.end());
      const Matrix sizes = tempered.among(cell, runtime);
      for (Index j = 0; j < some.size; ++j) {
        offer_all(
            cell[j], sizes.col(j), [&](Index i) { return cell[i]; },
            neighbours);
      }
    });
  }
}

}  // namespace

Neighbours nearest_neighbours(const Tempered& tempered, Index count,
                              Index most_exact, Runtime& runtime) {
  const Index p = tempered.moments().variables();
  Neighbours neighbours{Eigen::MatrixXi::Constant(count, p, kUnassigned),
                        Matrix::Zero(count, p)};
  if (p <= most_exact || tempered.moments().data() == nullptr) {
    compare_all(tempered, neighbours, runtime);
  } else {
    compare_hashed(tempered, neighbours, runtime);
  }
  return neighbours;
}

// Kruskal's algorithm, which skips the links that would overfill a block.
std::vector<Indices> neighbourhoods(const Neighbours& neighbours, Index most) {
  const Index p = neighbours.sizes.cols();
  Indices links(neighbours.sizes.size());
  std::iota(links.begin(), links.end(), 0);
  std::stable_sort(links.begin(), links.end(), [&](Index i, Index j) {
    return neighbours.sizes(i) > neighbours.sizes(j);
  });
  Indices parent(p);
  std::iota(parent.begin(), parent.end(), 0);
  Indices sizes(p, 1);
  const auto root = [&](Index a) {
    while (parent[a] != a) a = parent[a] = parent[parent[a]];
    return a;
  };
  for (const Index link : links) {
    if (neighbours.variables(link) == kUnassigned) break;
    const Index a = root(link / neighbours.sizes.rows());
    const Index b = root(neighbours.variables(link));
    if (a == b || sizes[a] + sizes[b] > most) continue;
    parent[a] = b;
    sizes[b] += sizes[a];
  }
  Labels blocks = Labels::NullaryExpr(
      p, [&](Index a) { return static_cast<int>(root(a)); });
  drop_small_clusters(blocks, 1);
  return cluster_members(blocks);
}

}  // namespace covclust
