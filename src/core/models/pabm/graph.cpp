#include "core/models/pabm/graph.h"

#include <cmath>

#include "core/base/partition.h"

namespace covclust {
namespace {

constexpr int kMaxPowerSteps = 1000;
constexpr double kPowerTolerance = 1e-9;

// Scales each block's part of the table to unit length, and returns the
// lengths.
Matrix normalize_blocks(NodeTable& table, const Labels& labels) {
  Matrix norms = block_weights(table.cwiseAbs2(), labels).cwiseSqrt();
  const Matrix scales = (norms.array() > 0).select(norms.cwiseInverse(), 0.0);
  for (Index i = 0; i < table.rows(); ++i) {
    table.row(i).array() *= scales.row(labels[i]).array();
  }
  return norms;
}

}  // namespace

// Taking the columns in order meets each column's own entries in order too.
bool is_simple_graph(const Columns& x, Runtime& runtime) {
  constexpr double kRounding = 1e-12;
  std::vector<int> next(x.starts, x.starts + x.variables);
  bool simple = true;
  for (Index j = 0; j < x.variables && simple; ++j) {
    runtime.checkpoint();
    x.for_entries(j, [&](Index i, double w) {
      const int mirror = next[i]++;
      simple = simple && i != j && w > 0 && std::isfinite(w) &&
               mirror < x.starts[i + 1] && x.sample_of[mirror] == j &&
               std::abs(x.values[mirror] - w) <= kRounding * w;
    });
  }
  return simple;
}

NodeTable community_degrees(const Graph& graph, const Labels& labels) {
  NodeTable degrees = NodeTable::Zero(graph.variables, cluster_count(labels));
  for (Index i = 0; i < graph.variables; ++i) {
    graph.for_entries(i,
                      [&](Index j, double w) { degrees(i, labels[j]) += w; });
  }
  return degrees;
}

Matrix block_weights(const NodeTable& degrees, const Labels& labels) {
  Matrix sums = Matrix::Zero(degrees.cols(), degrees.cols());
  for (Index i = 0; i < degrees.rows(); ++i)
    sums.row(labels[i]) += degrees.row(i);
  return sums;
}

// The power method on all blocks at once. Keeping some of the last iterate
// stops a bipartite block from swinging.
Solved<Matrix> rank_one_blocks(const Graph& graph, const Labels& labels,
                               Runtime& runtime) {
  NodeTable vectors = community_degrees(graph, labels);
  normalize_blocks(vectors, labels);
  Matrix singular_values;
  bool converged = false;
  for (int step = 0; step < kMaxPowerSteps; ++step) {
    runtime.checkpoint();
    NodeTable next = NodeTable::Zero(vectors.rows(), vectors.cols());
    for (Index i = 0; i < graph.variables; ++i) {
      graph.for_entries(i, [&](Index j, double w) {
        next(i, labels[j]) += w * vectors(j, labels[i]);
      });
    }
    singular_values = normalize_blocks(next, labels);
    converged = (next - vectors).cwiseAbs().maxCoeff() < kPowerTolerance;
    if (converged) break;
    vectors += 3 * next;
    normalize_blocks(vectors, labels);
  }
  const Matrix roots =
      ((singular_values + singular_values.transpose()) / 2).cwiseSqrt();
  for (Index i = 0; i < vectors.rows(); ++i) {
    vectors.row(i).array() *= roots.row(labels[i]).array();
  }
  return {vectors, converged};
}

Labels components(const Graph& graph, Runtime& runtime) {
  Labels labels = Labels::Constant(graph.variables, kUnassigned);
  int count = 0;
  std::vector<int> open;
  for (int first = 0; first < graph.variables; ++first) {
    if (labels[first] != kUnassigned) continue;
    runtime.checkpoint();
    labels[first] = count;
    for (open.push_back(first); !open.empty();) {
      const int node = open.back();
      open.pop_back();
      for (int e = graph.starts[node]; e < graph.starts[node + 1]; ++e) {
        if (labels[graph.sample_of[e]] != kUnassigned) continue;
        labels[graph.sample_of[e]] = count;
        open.push_back(graph.sample_of[e]);
      }
    }
    ++count;
  }
  return labels;
}

}  // namespace covclust
