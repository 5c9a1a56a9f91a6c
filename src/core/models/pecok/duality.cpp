#include "core/models/pecok/duality.h"

#include <cmath>

#include "core/base/partition.h"
#include "core/base/storage.h"
#include "core/linalg/cholesky.h"
#include "core/linalg/product.h"
#include "core/models/pecok/complement.h"

namespace covclust {
namespace {

// s(a, l): how much farther variable a is from the centre of cluster l than
// from its own.
Matrix separations(const PartitionSums& sums) {
  Matrix s(sums.to_cluster.rows(), sums.to_cluster.cols());
  for (Index l = 0; l < s.cols(); ++l) {
    const double size = sums.sizes[l];
    s.col(l) = sums.within[l] / square(size) -
               2 * sums.to_cluster.col(l).array() / size;
  }
  for (Index a = 0; a < s.rows(); ++a) {
    const double own = s(a, sums.labels[a]);
    s.row(a).array() -= own;
  }
  return s;
}

double constant_part(const Matrix& m, const TraceRule& rule) {
  return m.sum() / static_cast<double>(m.rows()) - rule.charge(1);
}

}  // namespace

// With h(a, l) = 1 / m_g(a) + 1 / m_l and U = (s - level h) / 2, N is 0 within
// clusters, and between them the rank-one block whose row means are U.
Certificate build_certificate(const MatrixView& w, const PartitionSums& sums,
                              const TraceRule& rule, Runtime& runtime) {
  const Labels& g = sums.labels;
  const Index p = g.size();
  const Index k = sums.sizes.size();
  const Matrix s = separations(sums);
  const auto h = [&](Index a, Index l) {
    return 1 / sums.sizes[g[a]] + 1 / sums.sizes[l];
  };
  double level = HUGE_VAL;
  for (Index l = 0; l < k; ++l) {
    for (Index a = 0; a < p; ++a) {
      if (g[a] != l) level = std::min(level, s(a, l) / h(a, l));
    }
  }
  level = rule.penalty.value_or(level);

  Matrix u(p, k);
  Matrix block_means(k, k);
  for (Index l = 0; l < k; ++l) {
    for (Index a = 0; a < p; ++a) {
      u(a, l) = g[a] == l ? 0 : std::max(s(a, l) - level * h(a, l), 0.0) / 2;
    }
    block_means.col(l) = cluster_sums(g, u.col(l)).cwiseQuotient(sums.sizes);
  }
  // The two means of a block are equal unless U was clipped at 0.
  const Matrix means = (block_means + block_means.transpose()) / 2;
  Certificate certificate{copy_of(w, runtime), level};
  runtime.parallel_columns(w, [&](Index b) {
    const Vector factors =
        (means.col(g[b]).array() > 0)
            .select(u.row(b).transpose().cwiseQuotient(means.col(g[b])), 0.0);
    for (Index a = 0; a < p; ++a) {
      certificate.m(a, b) += u(a, g[b]) * factors[g[a]];
    }
  });
  return certificate;
}

double bound_from_eigenvalues(const Matrix& m, const Vector& leading,
                              const TraceRule& rule) {
  return constant_part(m, rule) +
         (rule.penalty ? (leading.array() - *rule.penalty).max(0).sum()
                       : leading.head(rule.k - 1).sum());
}

std::optional<double> proven_bound(Matrix m, const Eigenpairs& leading,
                                   double level, double margin,
                                   const TraceRule& rule, Runtime& runtime) {
  const Index above = (leading.values.array() > level).count();
  const Vector excess = leading.values.head(above).array() - level;
  const double constant = constant_part(m, rule);
  Eigen::Block<Matrix> slack = restrict_in_place(m);
  slack *= -1;
  slack.diagonal().array() += level + margin;
  if (above > 0) {
    slack += tcrossprod(
        leading.vectors.leftCols(above) * excess.cwiseSqrt().asDiagonal(),
        runtime);
  }
  if (!is_positive_definite(slack, runtime)) return std::nullopt;
  // Under a penalty the level is the penalty, and the trace at most p.
  const double spread = rule.penalty
                            ? margin * static_cast<double>(slack.rows())
                            : (level + margin) * (rule.k - 1);
  return constant + excess.sum() + spread;
}

}  // namespace covclust
