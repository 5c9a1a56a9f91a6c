#include "core/search/broad.h"

#include <cmath>
#include <numeric>

namespace covclust {

GroupScan::GroupScan(const Job& job, const Indices& seeds, int most)
    : job_(job) {
  const Tempered tempered(
      job.moments,
      job.survey.leading(std::max<Index>(job.survey.tempered, most)),
      job.options.group_power, job.options.signed_loadings);
  const Grouper grouper(tempered, seeds, job.runtime);
  std::vector<int> few(std::min(most, kFewGroups));
  std::iota(few.begin(), few.end(), 1);
  tried_ = grouper.group(few);
  const auto next = [](int k) { return (11 * k + 5) / 10; };
  for (int k = kFewGroups;
       next(k) <= most && kLevelStep * best(job.options.resolution).k >= k;
       k = next(k)) {
    tried_.push_back(grouper.group({next(k)})[0]);
  }
}

// Modularity is often flat near its peak. The fall to the next eigenvalue lets
// a clear gap decide between near equals.
const Grouping& GroupScan::best(double resolution, double most) const {
  const Vector values = job_.survey.components.colwise().squaredNorm();
  const auto score = [&](const Grouping& grouping) {
    const Index k = grouping.k;
    if (k > 1 && static_cast<double>(k) > most) return -HUGE_VAL;
    const double gap = k > 0 && k < values.size()
                           ? values[k - 1] / std::max(values[k], 1e-8)
                           : 1;
    return grouping.modularity(resolution) *
           std::pow(std::max(gap, 1.0), job_.options.gap_power);
  };
  return *std::max_element(tried_.begin(), tried_.end(),
                           [&](const Grouping& a, const Grouping& b) {
                             return score(a) < score(b);
                           });
}

Membership GroupScan::fit(double resolution, double most) const {
  const auto fit_of = [&](const Labels& labels) {
    return job_.fit(job_.with_loadings(labels), Moves::kMisfits,
                    2 * job_.options.rough_sweeps);
  };
  Membership groups = fit_of(best(resolution, most).labels);
  if (groups.clusters() == 0) return groups;
  Labels large = groups.labels;
  drop_small_clusters(large, static_cast<int>(job_.options.least_group_share *
                                              cluster_sizes(large).mean()));
  return cluster_count(large) == groups.clusters() ? groups : fit_of(large);
}

}  // namespace covclust
