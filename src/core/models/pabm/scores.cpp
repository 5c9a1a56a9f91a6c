#include "core/models/pabm/scores.h"

#include "core/base/partition.h"
#include "core/models/pabm/special.h"

namespace covclust {
namespace {

// One parameter is fitted well enough on about this many nodes.
constexpr Index kFittingNodes = 1500;

Index fitting_stride(const BlockCounts& counts) {
  return piece_count(counts.labels.size(), kFittingNodes);
}

// The sum of log NB(x) + log x! over every `stride`-th row of `x`, whose means
// by community are the rows of `means`.
double negative_binomial(const NodeTable& x, const Labels& labels,
                         const Matrix& means, double shape, Index stride) {
  const Matrix odds = means.unaryExpr([&](double mean) {
    return mean > 0 ? std::log(mean / (mean + shape)) : 0.0;
  });
  const Matrix zeros = means.unaryExpr([&](double mean) {
    return -shape * std::log1p(mean / shape) - log_gamma(shape);
  });
  double sum = 0;
  for (Index i = 0; i < x.rows(); i += stride) {
    for (Index l = 0; l < x.cols(); ++l) {
      sum += log_gamma(shape + x(i, l)) + x(i, l) * odds(labels[i], l) +
             zeros(labels[i], l);
    }
  }
  return sum;
}

double best_negative_binomial_shape(const NodeTable& x, const Matrix& means,
                                    const BlockCounts& counts) {
  return best_shape([&](double shape) {
    return negative_binomial(x, counts.labels, means, shape,
                             fitting_stride(counts));
  });
}

Matrix mean_degrees(const BlockCounts& counts) {
  return counts.sizes.cwiseInverse().asDiagonal() * counts.weights;
}

// How nodes divide their edges: the Dirichlet-multinomial part of kShared.
double divisions(const BlockCounts& counts, double kappa, Index stride) {
  const Matrix prior = pseudo_counts(counts, Prior::kShared, kappa);
  const Matrix empty = prior.unaryExpr(&log_gamma);
  double sum = 0;
  for (Index i = 0; i < counts.degrees.rows(); i += stride) {
    const int k = counts.labels[i];
    for (Index l = 0; l < prior.cols(); ++l) {
      const double degree = counts.degrees(i, l);
      if (degree > 0) sum += log_gamma(prior(k, l) + degree) - empty(k, l);
    }
    sum -= log_rising(kappa, counts.degrees.row(i).sum());
  }
  return sum;
}

}  // namespace

BlockCounts::BlockCounts(const Graph& graph, const Labels& partition)
    : labels(partition),
      degrees(community_degrees(graph, partition)),
      weights(block_weights(degrees, partition)),
      sizes(cluster_sizes(partition)) {}

double fit_concentration(const BlockCounts& counts, Prior prior) {
  if (prior == Prior::kIndependent) {
    return best_negative_binomial_shape(counts.degrees, mean_degrees(counts),
                                        counts);
  }
  return best_shape([&](double kappa) {
    return divisions(counts, kappa, fitting_stride(counts));
  });
}

Matrix pseudo_counts(const BlockCounts& counts, Prior prior,
                     double concentration) {
  const Index k = counts.sizes.size();
  if (prior == Prior::kIndependent)
    return Matrix::Constant(k, k, concentration);
  const Matrix shares = counts.weights.array() + 0.5;
  return concentration * shares.rowwise().sum().cwiseInverse().asDiagonal() *
         shares;
}

void shrunken_popularity(const BlockCounts& counts, Eigen::Ref<Matrix> out) {
  const NodeTable prior = pseudo_counts(
      counts, Prior::kShared, fit_concentration(counts, Prior::kShared));
  const Index n = counts.degrees.rows();
  const auto expected = [&](Index i) {
    const int k = counts.labels[i];
    const double degree = counts.degrees.row(i).sum();
    return (counts.degrees.row(i) + prior.row(k)) *
           (degree / (degree + prior.row(k).sum()));
  };
  NodeTable scales = NodeTable::Zero(prior.rows(), prior.cols());
  for (Index i = 0; i < n; ++i) scales.row(counts.labels[i]) += expected(i);
  scales = counts.weights.cwiseSqrt().cwiseQuotient(scales);
  for (Index i = 0; i < n; ++i)
    out.row(i) = expected(i).cwiseProduct(scales.row(counts.labels[i]));
}

double partition_score(const BlockCounts& counts, Prior prior) {
  const auto k = static_cast<double>(counts.sizes.size());
  const double common = (counts.sizes.array() + 1).unaryExpr(&log_gamma).sum() -
                        log_rising(k, counts.sizes.sum()) -
                        counts.weights.unaryExpr(&x_log_x).sum() / 2;
  const double concentration = fit_concentration(counts, prior);
  if (prior == Prior::kIndependent) {
    return common + negative_binomial(counts.degrees, counts.labels,
                                      mean_degrees(counts), concentration, 1);
  }
  const NodeTable totals = counts.degrees.rowwise().sum();
  const Matrix means = mean_degrees(counts).rowwise().sum();
  const double shape = best_negative_binomial_shape(totals, means, counts);
  return common + divisions(counts, concentration, 1) +
         negative_binomial(totals, counts.labels, means, shape, 1);
}

}  // namespace covclust
