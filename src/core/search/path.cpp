#include "core/search/path.h"

#include <cmath>

#include "core/cluster/modularity.h"
#include "core/search/merge_path.h"
#include "core/search/model.h"
#include "core/search/tempering.h"

namespace covclust {
namespace {

// Merges the two clusters whose factors correlate most, while that is above
// `most_link`. Their new factor is the sum of the two, each weighted by the
// variance that it explains. Returns the variables' labels.
Labels merge_linked(const Job& job, const Moments& moments,
                    const Membership& clusters, double most_link) {
  Labels labels = clusters.labels;
  if (clusters.clusters() < 2) return labels;
  Matrix links = factor_links(moments, clusters, job.runtime);
  links.diagonal().setZero();
  Vector totals = cluster_sums(labels, clusters.weights.cwiseAbs2());
  const double opposed = job.options.signed_loadings ? -1 : 1;
  int kept = 0;
  int gone = 0;
  while (links.cwiseMax(opposed * links).maxCoeff(&kept, &gone) > most_link) {
    const double link = std::clamp(links(kept, gone), -1.0, 1.0);
    const double a = totals[kept];
    const double b = std::copysign(totals[gone], link);
    const Vector sum = (a * links.col(kept) + b * links.col(gone)) /
                       std::sqrt(a * a + b * b + 2 * a * b * link);
    links.row(kept) = links.col(kept) = sum;
    links.row(gone).setZero();
    links.col(gone).setZero();
    links(kept, kept) = 0;
    totals[kept] += totals[gone];
    labels = (labels.array() == gone).select(kept, labels);
  }
  drop_small_clusters(labels, kMinClusterSize);
  return labels;
}

}  // namespace

Path::Path(const Job& job)
    : job_(job),
      seeds_(pick_seeds(job.survey, job.survey.count, job.options)),
      weights_(Tempered(job.moments, job.survey.leading(job.survey.tempered),
                        job.options.path_power,
                        job.options.noise_lift *
                            static_cast<double>(job.moments.variables()) /
                            job.moments.degrees(),
                        job.options)
                   .among(seeds_, job.runtime)) {}

Membership Path::fit(const Labels& labels) const {
  return job_.fit(job_.with_loadings(labels), Moves::kMisfits,
                  2 * job_.options.rough_sweeps);
}

Level Path::level(const PathPoint& point) const {
  Labels labels = maximize_modularity(weights_, point.resolution,
                                      job_.options.starts, job_.runtime);
  drop_small_clusters(labels, kMinClusterSize);
  Membership groups =
      fit(spread_labels(labels, seeds_, job_.moments.variables()));
  if (point.proven) {
    const Membership merged =
        merged_fit(job_, groups, seeds_, Moves::kMisfits).membership;
    // If merging spoils a fit that held, more than noise divided the groups.
    if (leaves_only_error(job_, merged) || !leaves_only_error(job_, groups)) {
      groups = merged;
    }
  }
  labels = merge_linked(job_, job_.moments, groups, point.most_link);
  if (labels != groups.labels) groups = fit(labels);
  Level found = finish_level(job_, groups, Method::kPath);
  // Scaling the samples weakens a factor that all the variables share. Whether
  // they are one scale is therefore asked of the plain samples too.
  labels = merge_linked(job_, job_.plain, found.membership, point.most_link);
  if (found.clusters() < 2 || cluster_count(labels) > 1) return found;
  return finish_level(job_, fit(labels), Method::kPath);
}

double Path::modularity_of(const Labels& labels) const {
  const Labels own = Labels::NullaryExpr(
      weights_.rows(), [&](Index i) { return labels[seeds_[i]]; });
  return modularity(weights_, own, 1);
}

}  // namespace covclust
