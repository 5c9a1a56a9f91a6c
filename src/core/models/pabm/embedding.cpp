#include "core/models/pabm/embedding.h"

#include "core/linalg/partial_eigen.h"

namespace covclust {
namespace {

// Graphs with more stored entries than this get only a few Krylov steps.
constexpr Index kLargeGraph = 500000;
constexpr EigenOptions kExact{1e-6, 500};
constexpr EigenOptions kForStart{1e-2, 20};
constexpr EigenOptions kForLargeStart{5e-2, 6};

Vector degree_scales(const Graph& graph, double share_of_mean) {
  Vector degrees(graph.variables);
  for (Index i = 0; i < graph.variables; ++i)
    degrees[i] = graph.stored(i).sum();
  return (degrees.array() + share_of_mean * degrees.mean()).rsqrt();
}

// (S A S)^power V, for the diagonal S of `scales`. Neighbours are fetched at
// random, so vectors go through in single precision when that is all that is
// asked for, a cache line a node.
template <typename Scalar>
Matrix spread(const Graph& graph, const Vector& scales, int power,
              const MatrixView& v, Runtime& runtime) {
  constexpr int kLanes = 64 / sizeof(Scalar);
  using Lanes = Eigen::Matrix<Scalar, kLanes, 1>;
  using Table = Eigen::Matrix<Scalar, kLanes, Eigen::Dynamic>;
  Matrix out(v.rows(), v.cols());
  Table from = Table::Zero(kLanes, v.rows());
  Table to(kLanes, v.rows());
  for (Index piece = 0; piece < piece_count(v.cols(), kLanes); ++piece) {
    const Range some = piece_range(piece, v.cols(), kLanes);
    graph.for_each(1, runtime, [&](Index i) {
      from.col(i).head(some.size) =
          (scales[i] * v.row(i).segment(some.first, some.size))
              .template cast<Scalar>();
    });
    for (int left = power; left > 0; --left) {
      graph.for_each(4, runtime, [&](Index i) {
        Lanes sum = Lanes::Zero();
        graph.for_entries(i, [&](Index j, double w) {
          sum += static_cast<Scalar>(w) * from.col(j);
        });
        to.col(i) =
            static_cast<Scalar>(left > 1 ? square(scales[i]) : scales[i]) * sum;
      });
      from.swap(to);
    }
    graph.for_each(1, runtime, [&](Index i) {
      out.row(i).segment(some.first, some.size) =
          from.col(i).head(some.size).template cast<double>();
    });
  }
  return out;
}

}  // namespace

Eigenpairs laplacian_embedding(const Graph& graph, Index count,
                               Runtime& runtime) {
  const Vector scales = degree_scales(graph, 1e-12);
  const SymmetricOperator normalized{graph.variables, [&](const MatrixView& v) {
                                       return spread<double>(graph, scales, 1,
                                                             v, runtime);
                                     }};
  return leading_eigenpairs(normalized, count, Matrix(), kExact, runtime);
}

// The square has the same leading subspace, and halves the dense work.
Matrix regularized_embedding(const Graph& graph, Index count,
                             Runtime& runtime) {
  const Vector scales = degree_scales(graph, 1);
  const SymmetricOperator squared{graph.variables, [&](const MatrixView& v) {
                                    return spread<float>(graph, scales, 2, v,
                                                         runtime);
                                  }};
  const bool large = graph.stored_count() > kLargeGraph;
  return leading_eigenpairs(squared, count, scales.cwiseInverse(),
                            large ? kForLargeStart : kForStart, runtime)
      .vectors;
}

}  // namespace covclust
