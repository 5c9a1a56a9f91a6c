#include "core/search/neighbours.h"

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

// More directions would make the hashing cost more than in proportion.
constexpr Index kMostDirections = 48;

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

// Offers each entry of `sizes` to the variables of its row and its column. If
// those are the same list, only the entries below the diagonal are read.
void offer_all(const Matrix& sizes, const Indices& rows, const Indices& columns,
               Neighbours& neighbours) {
  const auto least = [&](Index a) {
    return neighbours.sizes(neighbours.sizes.rows() - 1, a);
  };
  // These only rise, so an outdated one lets no neighbour slip.
  Vector of_row = Vector::NullaryExpr(sizes.rows(),
                                      [&](Index i) { return least(rows[i]); });
  for (Index j = 0; j < sizes.cols(); ++j) {
    const Index b = columns[j];
    const double* column = sizes.col(j).data();
    double of_column = least(b);
    for (Index i = &rows == &columns ? j + 1 : 0; i < sizes.rows(); ++i) {
      if (column[i] <= std::min(of_row[i], of_column)) continue;
      const Index a = rows[i];
      if (column[i] > of_column) offer(b, a, column[i], neighbours);
      if (column[i] > least(a)) offer(a, b, column[i], neighbours);
      of_column = least(b);
      of_row[i] = least(a);
    }
  }
}

// In each round a cell meets one other, or itself, so no two tasks share a
// variable.
void compare_all(const Tempered& tempered, Neighbours& neighbours,
                 Runtime& runtime) {
  const Index p = neighbours.sizes.cols();
  const Index cells = piece_count(p, kCell);
  for (Index round = 0; round < cells; ++round) {
    runtime.report(round, cells);
    runtime.parallel_for(cells, [&](Index cell) {
      const Index other = (round + cells - cell) % cells;
      if (other < cell) return;
      const Range rows = piece_range(other, p, kCell);
      const Range columns = piece_range(cell, p, kCell);
      const Indices own = indices_of(columns);
      if (other == cell) {
        offer_all(tempered.lower_among(own, runtime), own, own, neighbours);
      } else {
        offer_all(tempered.block(rows, columns, runtime), indices_of(rows), own,
                  neighbours);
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
                    std::min(piece_count(p, kCell) + 1, kMostDirections));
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
      offer_all(tempered.lower_among(cell, runtime), cell, cell, neighbours);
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
