// Runs the core's threaded parts on four threads, for the thread sanitizer. The
// sizes are just large enough for each to split its work.
#include <stdexcept>

#include "core/cluster/directions.h"
#include "core/cluster/kmeans.h"
#include "core/cluster/linkage.h"
#include "core/data/given_covariance.h"
#include "core/data/ranks.h"
#include "core/data/standardize.h"
#include "core/factors/factor_count.h"
#include "core/gblock/noise_variance.h"
#include "core/linalg/simd/kernels.h"
#include "core/models/array/fibres.h"
#include "core/models/cod/criterion.h"
#include "core/models/cod/distances.h"
#include "core/models/cod/greedy.h"
#include "core/models/love/pure_variables.h"
#include "core/models/love/sparse_factors.h"
#include "core/models/pabm/embedding.h"
#include "core/models/pabm/moves.h"
#include "core/models/pabm/planted.h"
#include "core/models/pabm/pursuit.h"
#include "core/models/pecok/solve.h"
#include "core/search/levels.h"

namespace covclust {
namespace {

constexpr Index kSamples = 200;
constexpr Index kVariables = 2100;
constexpr Index kFew = 500;
constexpr int kClusters = 12;

Labels in_turn(Index size, int count) {
  return Labels::NullaryExpr(
      size, [=](Index i) { return static_cast<int>(i % count); });
}

void run_pairs(const Columns& y, Runtime& runtime) {
  const auto moments = dense_moments(y, kSamples - 1);
  const Covariance s{*moments, Vector::Ones(y.variables)};
  Matrix storage(y.variables * (y.variables - 1) / 2, 2);
  const PairTable<double> distances{storage.col(0).data(), y.variables};
  const PairTable<double> mismatches{storage.col(1).data(), y.variables};
  cod_distances(s, Difference::kScaled, Scope::whole(distances.items),
                distances, runtime);
  cod_mismatches(s, s, Difference::kScaled, mismatches, runtime);
  const Vector thresholds = Vector::LinSpaced(6, 0.05, 0.5);
  criterion_h(distances, mismatches,
              greedy_partitions(distances, thresholds, JoinRule::kOr, runtime),
              runtime);
  Matrix r(y.variables, y.variables);
  kendall_tau(y, r, runtime);
  moments->fill(r, runtime);
  build_tree(distances, Linkage::kWard, runtime);
  cut_directions(r, kClusters, Linkage::kWard, true, runtime);
  find_flaws(r, 0, runtime);
  solve_sdp(r, in_turn(y.variables, 3), {3, {}}, {1e-4, 2, true}, runtime);
  find_pure_variables(r, thresholds, 0, runtime);
  matching_pursuit(r, 4, runtime);
  estimate_noise(r.topLeftCorner(60, 60), NeighbourRule::kExact, runtime);
  kmeans(r.leftCols(5), 5, Matrix::Random(5, 4).cwiseAbs(), runtime);
}

void run_factors(const Moments& moments, Runtime& runtime) {
  const Vector ones = Vector::Ones(moments.variables());
  Spectrum spectrum(moments, ones, runtime);
  count_strong_factors(moments, spectrum);
  const Matrix components = spectrum.components(kClusters);
  count_all_factors(moments, components, runtime);
  for (const Index many : {Index{1}, kVariables + 1}) {
    SearchOptions options;
    options.most_in_tree = kFew;
    options.many_variables = many;
    const double degrees = moments.degrees();
    const Chance chance(
        moments, moments.data(),
        {Labels::Zero(kSamples), Vector::Ones(kSamples), HUGE_VAL * ones},
        options, runtime);
    const Survey survey = survey_factors(moments, degrees, 0, options, runtime);
    search_levels(
        {moments, moments, degrees, chance, survey, options, runtime});
  }
  const Membership start{in_turn(moments.variables(), kClusters), ones / 2};
  fit_sparse_factors({moments, ones}, spectrum.components(kClusters), start,
                     {9, 0.2}, runtime);
}

void run_graph(Runtime& runtime) {
  constexpr int kNodes = 1500;
  std::vector<int> starts{0};
  std::vector<int> neighbours;
  for (int i = 0; i < kNodes; ++i) {
    for (int j = 0; j < kNodes; ++j) {
      if (i != j && (i * j + i + j) % 23 == 0) neighbours.push_back(j);
    }
    starts.push_back(static_cast<int>(neighbours.size()));
  }
  const std::vector<double> weights(neighbours.size(), 1.0);
  const Graph graph{weights.data(), starts.data(), neighbours.data(), kNodes,
                    kNodes};
  regularized_embedding(graph, 4, runtime);
  std::minstd_rand random;
  fit_planted(as_quotient(graph), {2, 20}, random, runtime);
  runtime.parallel_for(4, [&](Index) {
    move_nodes(graph, in_turn(kNodes, 3), Prior::kShared, 2, runtime);
  });
  const Matrix none(kNodes, 0);
  const MatrixMap empty(none.data(), kNodes, 0);
  const auto sparse = sparse_moments(graph, empty, empty, kNodes);
  sparse->multiply(Matrix::Random(kNodes, 20), runtime);
  sparse->block({0, kNodes}, {0, 200}, runtime);
  sparse->cluster_gram({in_turn(kNodes, 5), Vector::Ones(kNodes)}, runtime);
}

// A task fails while the others run, and the failure must arrive.
bool failure_arrives(Runtime& runtime) {
  try {
    runtime.parallel_for(1000, [](Index task) {
      if (task == 500) throw std::runtime_error("a task failed");
    });
  } catch (const std::runtime_error&) {
    return true;
  }
  return false;
}

bool run_all() {
  Runtime runtime(4, *simd::available_kernels().front(), [](double) {});
  Matrix x = Matrix::Random(kSamples, kVariables);
  const Matrix factors = Matrix::Random(kSamples, kClusters);
  for (Index a = 0; a < kVariables; ++a) x.col(a) += factors.col(a % kClusters);
  const Columns all{x.data(), nullptr, nullptr, kSamples, kVariables};
  const Vector ones = Vector::Ones(kSamples);
  scan_columns(all, runtime);
  observation_sizes(x, runtime);
  standardize(all, ones, ones.normalized(), x.data(), runtime);

  run_pairs({x.data(), nullptr, nullptr, kSamples, kFew}, runtime);
  run_factors(*dense_moments(all, kSamples - 1), runtime);
  run_graph(runtime);
  Matrix covariance(101, 101);
  fibre_covariance(x, in_turn(kSamples, kSamples),
                   {in_turn(kVariables, 101), in_turn(kVariables, 20),
                    Vector::Ones(kVariables)},
                   true, covariance, runtime);
  return failure_arrives(runtime);
}

}  // namespace
}  // namespace covclust

int main() { return covclust::run_all() ? 0 : 1; }
