#include "core/search/model.h"

#include <cmath>
#include <map>

namespace covclust {
namespace {

double over_pairs(const Vector& x) { return square(x.sum()) - x.squaredNorm(); }

}  // namespace

double misfit(const MatrixView& r, const MatrixView& common, double degrees,
              bool free, const SearchOptions& options) {
  const Index size = r.cols();
  double squares = 0;
  for (Index j = 0; j < size; ++j) {
    squares += (r.col(j) - common.col(j)).tail(size - j - 1).squaredNorm();
  }
  const Vector shares = common.diagonal().cwiseMin(1 - options.least_noise);
  const Vector ones = Vector::Ones(size);
  const double error =
      free ? over_pairs(ones - shares) : over_pairs(ones) - over_pairs(shares);
  // Two standard errors of the sum itself, which matter among few variables.
  const double allowance = 1 + std::sqrt(4 / over_pairs(ones)) * 2;
  return 2 * squares * std::min(degrees, options.most_degrees) / error /
         allowance;
}

Matrix factor_links(const Moments& moments, const Membership& membership,
                    Runtime& runtime) {
  const Vector scales =
      cluster_sums(membership.labels, membership.weights.cwiseAbs2())
          .cwiseMax(1e-12)
          .cwiseInverse();
  Matrix links = scales.asDiagonal() *
                 moments.cluster_gram(membership, runtime) *
                 scales.asDiagonal();
  links.diagonal().setOnes();
  return links;
}

bool leaves_only_error(const Job& job, const Membership& clusters) {
  if (clusters.clusters() == 0) return false;
  const Matrix& r = job.survey.typical_correlations;
  const Indices& which = job.survey.typical;
  const Matrix links = factor_links(job.moments, clusters, job.runtime);
  Matrix common = Matrix::Zero(r.rows(), r.cols());
  job.runtime.parallel_columns(common, [&](Index j) {
    const Index b = which[j];
    if (clusters.labels[b] == kUnassigned) return;
    for (Index i = j; i < common.rows(); ++i) {
      const Index a = which[i];
      if (clusters.labels[a] == kUnassigned) continue;
      common(i, j) = clusters.weights[a] * clusters.weights[b] *
                     links(clusters.labels[a], clusters.labels[b]);
    }
  });
  return misfit(r, common, job.moments.degrees(), false, job.options) <=
         job.options.most_misfit;
}

bool has_module_beyond(const Job& job, const Membership& modules,
                       const Membership& clusters) {
  const Matrix links = factor_links(job.moments, clusters, job.runtime);
  const Eigen::ArrayXd common = clusters.weights.array().square();
  // With these weights, the members' residuals have unit variance.
  const Membership scaled{
      modules.labels, modules.weights.array().sign() *
                          (1 - common).max(job.options.least_noise).rsqrt()};
  const Vector own = job.moments.own_products(scaled, job.runtime);
  const std::vector<Indices> members = cluster_members(modules.labels);
  const Vector expected = Vector::NullaryExpr(modules.clusters(), [&](Index k) {
    double left = 0;
    double spikiness = 0;
    std::map<int, double> on_factors;
    for (const Index a : members[k]) {
      const double weight = scaled.weights[a];
      left += weight * own[a] - square(weight) * (1 - common[a]);
      spikiness += job.chance.spikiness()[a];
      if (clusters.labels[a] == kUnassigned) continue;
      on_factors[clusters.labels[a]] += weight * clusters.weights[a];
    }
    for (const auto& [g, on_g] : on_factors) {
      for (const auto& [h, on_h] : on_factors)
        left -= on_g * on_h * links(g, h);
    }
    const auto size = static_cast<double>(members[k].size());
    return job.chance.expected(
        {size, left / (size * (size - 1)), spikiness / size},
        1 / std::sqrt(job.moments.degrees()));
  });
  return (discovery_rates(expected).array() <= job.options.false_discovery_rate)
      .any();
}

}  // namespace covclust
