#include "core/cluster/kmeans.h"

#include <cmath>

#include "core/linalg/product.h"
#include "core/linalg/spanning_rows.h"

namespace covclust {
namespace {

// Rounds end when no more than one point in kSettledOneIn moves.
constexpr int kMaxRounds = 50;
constexpr Index kSettledOneIn = 1000;

struct Solution {
  Labels labels;
  double cost = HUGE_VAL;
};

Vector squared_distances(const MatrixView& points, Index from) {
  Vector distances = Vector::Zero(points.rows());
  for (Index j = 0; j < points.cols(); ++j) {
    distances.array() += (points.col(j).array() - points(from, j)).square();
  }
  return distances;
}

// Each seed is drawn in proportion to its squared distance from the others.
std::vector<Index> spread_seeds(const MatrixView& points,
                                const VectorView& uniforms) {
  std::vector<Index> seeds;
  Vector mass = Vector::Ones(points.rows());
  for (Index s = 0; s < uniforms.size(); ++s) {
    double left = uniforms[s] * mass.sum();
    Index seed = 0;
    while (seed + 1 < mass.size() && (left -= mass[seed]) > 0) ++seed;
    seeds.push_back(seed);
    const Vector distances = squared_distances(points, seed);
    mass = s == 0 ? distances : mass.cwiseMin(distances);
  }
  return seeds;
}

// Gives each empty cluster the worst fitted point that another can spare.
void fill_empty_clusters(const Vector& costs, Labels& labels, Vector& sizes) {
  for (int k = 0; k < sizes.size(); ++k) {
    if (sizes[k] > 0) continue;
    Index worst = -1;
    for (Index i = 0; i < labels.size(); ++i) {
      if (sizes[labels[i]] > 1 && (worst < 0 || costs[i] > costs[worst])) {
        worst = i;
      }
    }
    --sizes[labels[worst]];
    ++sizes[labels[worst] = k];
  }
}

Solution lloyd(const MatrixView& points, const std::vector<Index>& seeds,
               Runtime& runtime) {
  const Index n = points.rows();
  const auto k = static_cast<Index>(seeds.size());
  const Vector norms = points.rowwise().squaredNorm();
  Matrix centers(k, points.cols());
  for (Index c = 0; c < k; ++c) centers.row(c) = points.row(seeds[c]);
  Solution solution{Labels::Constant(n, kUnassigned)};
  for (int round = 0; round < kMaxRounds; ++round) {
    const Matrix products = tcrossprod(centers, points, runtime);
    const Vector center_norms = centers.rowwise().squaredNorm();
    Labels labels(n);
    Vector costs(n);
    Vector sizes = Vector::Zero(k);
    for (Index i = 0; i < n; ++i) {
      costs[i] =
          norms[i] + (center_norms - 2 * products.col(i)).minCoeff(&labels[i]);
      ++sizes[labels[i]];
    }
    fill_empty_clusters(costs, labels, sizes);
    const bool settled = (labels.array() != solution.labels.array()).count() <=
                         n / kSettledOneIn;
    solution = {labels, costs.sum()};
    if (settled) break;
    centers.setZero();
    for (Index j = 0; j < points.cols(); ++j) {
      for (Index i = 0; i < n; ++i) centers(labels[i], j) += points(i, j);
    }
    centers = sizes.cwiseInverse().asDiagonal() * centers;
  }
  return solution;
}

}  // namespace

Labels kmeans(const MatrixView& points, int k, const MatrixView& uniforms,
              Runtime& runtime) {
  std::vector<Solution> solutions(uniforms.cols() + 1);
  runtime.parallel_for(uniforms.cols() + 1, [&](Index start) {
    solutions[start] =
        lloyd(points,
              start == 0 ? spanning_rows(points, k)
                         : spread_seeds(points, uniforms.col(start - 1)),
              runtime);
  });
  const auto cheaper = [](const Solution& a, const Solution& b) {
    return a.cost < b.cost;
  };
  return std::min_element(solutions.begin(), solutions.end(), cheaper)->labels;
}

}  // namespace covclust
