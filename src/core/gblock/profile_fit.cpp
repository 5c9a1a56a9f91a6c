#include "core/gblock/profile_fit.h"

#include <cmath>

#include "core/base/partition.h"
#include "core/linalg/decompositions.h"
#include "core/linalg/product.h"

namespace covclust {
namespace {

constexpr int kMaxPasses = 10;
constexpr int kVarianceSteps = 5;

// Variances count as at least this share of the largest, so that identical rows
// have a finite likelihood.
constexpr double kLeastVariance = 1e-9;

// p x K: the sum of S_ab over b in k other than a.
Matrix sums_to_clusters(const MatrixView& s, const Labels& labels) {
  Matrix sums = Matrix::Zero(s.rows(), cluster_count(labels));
  for (Index b = 0; b < s.cols(); ++b) {
    sums.col(labels[b]) += s.col(b);
    sums(b, labels[b]) -= s(b, b);
  }
  return sums;
}

// A singleton has no covariance within, and takes the largest in its row.
Matrix block_means(const MatrixView& s, const Labels& labels,
                   const Matrix& sums, const Vector& sizes) {
  Matrix means(sizes.size(), sizes.size());
  for (Index l = 0; l < sizes.size(); ++l) {
    means.col(l) =
        cluster_sums(labels, sums.col(l)).cwiseQuotient(sizes) / sizes[l];
    if (sizes[l] > 1) means(l, l) *= sizes[l] / (sizes[l] - 1);
  }
  for (Index a = 0; a < s.cols(); ++a) {
    if (sizes[labels[a]] > 1) continue;
    Vector others = s.col(a);
    others[a] = -HUGE_VAL;
    means(labels[a], labels[a]) = others.maxCoeff();
  }
  return means;
}

// One step of EM for a cluster's noise variances, around its weighted mean.
void update_noise(const MatrixView& c, const std::vector<Index>& members,
                  double least, Vector& noise) {
  const auto size = static_cast<Index>(members.size());
  Vector weights(size);
  for (Index i = 0; i < size; ++i) weights[i] = 1 / noise[members[i]];
  const double precision = weights.sum();
  weights /= precision;
  Vector with_mean = Vector::Zero(size);
  for (Index i = 0; i < size; ++i) {
    for (Index j = 0; j < size; ++j) {
      with_mean[i] += weights[j] * c(members[j], members[i]);
    }
  }
  const double common = weights.dot(with_mean) + 1 / precision;
  for (Index i = 0; i < size; ++i) {
    const Index a = members[i];
    noise[a] = std::max(c(a, a) - 2 * with_mean[i] + common, least);
  }
}

}  // namespace

// With G = S S, the sum over all c is G_aa + G_bb - 2 G_ab.
void profile_distances(const MatrixView& s, PairTable<double> out,
                       Runtime& runtime) {
  constexpr Index kBlock = 240;
  const Index p = s.cols();
  const Vector norms = s.colwise().squaredNorm();
  for (Index piece = 0; piece < piece_count(p, kBlock); ++piece) {
    const Range some = piece_range(piece, p, kBlock);
    const Matrix g = crossprod(s.rightCols(p - some.first),
                               s.middleCols(some.first, some.size), runtime);
    for (Index a = some.first; a < some.end(); ++a) {
      for (Index b = a + 1; b < p; ++b) {
        const double all =
            norms[a] + norms[b] - 2 * g(b - some.first, a - some.first);
        out(a, b) = std::max(
            all - square(s(a, a) - s(b, a)) - square(s(b, b) - s(b, a)), 0.0);
      }
    }
  }
}

Labels move_to_nearest_profile(const MatrixView& s, Labels labels,
                               Runtime& runtime) {
  const int clusters = cluster_count(labels);
  for (int pass = 0; pass < kMaxPasses && clusters > 1; ++pass) {
    const Vector sizes = cluster_sizes(labels);
    const Matrix sums = sums_to_clusters(s, labels);
    const Matrix means = block_means(s, labels, sums, sizes);
    const Matrix products = tcrossprod(means, sums, runtime);
    const Matrix squares = means.cwiseAbs2();
    const Vector norms = squares.lazyProduct(sizes);
    Labels moved(labels.size());
    for (Index a = 0; a < labels.size(); ++a) {
      (norms - squares.col(labels[a]) - 2 * products.col(a))
          .minCoeff(&moved[a]);
    }
    const Vector left = cluster_sizes(moved);
    if (moved == labels || left.size() < clusters || left.minCoeff() == 0)
      break;
    labels = moved;
  }
  return labels;
}

// Omega is profiled out. What is left of the deviance is that of the noise, and
// of the K x K covariance G of the precision-weighted means, scaled to unit
// noise.
double block_model_bic(const MatrixView& c, const Labels& labels,
                       double degrees, Runtime& runtime) {
  const double least = kLeastVariance * c.diagonal().maxCoeff();
  Vector noise = c.diagonal().cwiseMax(least);
  double grouped = 0;
  for (const std::vector<Index>& members : cluster_members(labels)) {
    if (members.size() < 2) continue;
    grouped += static_cast<double>(members.size());
    for (int step = 0; step < kVarianceSteps; ++step) {
      runtime.checkpoint();
      update_noise(c, members, least, noise);
    }
  }
  const Vector precision = cluster_sums(labels, noise.cwiseInverse());
  Membership means{labels, noise.cwiseInverse()};
  for (Index a = 0; a < labels.size(); ++a) {
    means.weights[a] /= std::sqrt(precision[labels[a]]);
  }
  const Eigen::ArrayXd g =
      symmetric_eigenvalues(cluster_gram(c, means), runtime)
          .cwiseMax(kLeastVariance);
  const double deviance =
      (noise.array().log() + c.diagonal().array() / noise.array()).sum() +
      (g.log() + 1 - g).sum();
  const auto k = static_cast<double>(g.size());
  return degrees * deviance + (k * (k + 1) / 2 + grouped) * std::log(degrees) +
         static_cast<double>(labels.size()) * std::log(k * std::min(k, 2.0));
}

}  // namespace covclust
