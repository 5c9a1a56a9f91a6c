#include "core/search/level.h"

namespace covclust {
namespace {

// Unassigns the variables that are not `kept`, and then clusters of one.
// Returns the old number of each cluster that is left.
template <typename Kept>
Indices keep_members(Membership& membership, const Kept& kept) {
  for (Index a = 0; a < membership.labels.size(); ++a) {
    if (membership.labels[a] != kUnassigned && !kept(a)) {
      membership.labels[a] = kUnassigned;
    }
  }
  const Vector sizes = cluster_sizes(membership.labels);
  Indices left;
  for (Index k = 0; k < sizes.size(); ++k) {
    if (sizes[k] >= kMinClusterSize) left.push_back(k);
  }
  dissolve_small_clusters(membership);
  return left;
}

}  // namespace

Level finish_level(const Job& job, Membership membership, Method method,
                   const std::optional<Vector>& expected) {
  const Labels& labels = membership.labels;
  const Vector squares = membership.weights.cwiseAbs2();
  const Vector typical = cluster_sums(labels, squares.cwiseAbs2())
                             .cwiseQuotient(cluster_sums(labels, squares));
  const Indices left = keep_members(membership, [&](Index a) {
    return squares[a] >=
           square(job.options.least_loading_share) * typical[labels[a]];
  });
  const Vector as_strong =
      expected ? Vector(take_rows(*expected, left))
               : job.chance.expected(job.moments, membership, job.runtime);
  Vector rates = discovery_rates(
      as_strong.cwiseMax(job.chance.coincidences(membership, job.runtime)));
  if (method != Method::kGiven) {
    const Vector sizes = cluster_sizes(labels);
    const double least = expected ? kLeastModuleSize : kMinClusterSize;
    const Indices real = keep_members(membership, [&](Index a) {
      return rates[labels[a]] <= job.options.false_discovery_rate &&
             sizes[labels[a]] >= least;
    });
    rates = Vector(take_rows(rates, real));
  }
  return {fit_loadings(job.plain, membership, job.options.signed_loadings,
                       job.runtime),
          rates, method};
}

}  // namespace covclust
