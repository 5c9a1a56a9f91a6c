#include "core/search/job.h"

#include "core/cluster/directions.h"

namespace covclust {

Membership Job::with_loadings(const Labels& labels) const {
  return with_rough_loadings(moments, labels, survey.explained,
                             options.signed_loadings, runtime);
}

Vector Job::least_correlations(const Membership& membership,
                               Moves moves) const {
  return chance.least_correlations(
      membership,
      best_correlations(moments, membership, options.signed_loadings, moves,
                        runtime),
      runtime);
}

// What chance gives depends on the scores, so it is measured again once they
// have settled.
Membership Job::fit(const Membership& start, Moves moves, int sweeps) const {
  Membership membership = start;
  for (const int count :
       {options.rough_sweeps, sweeps - options.rough_sweeps}) {
    if (count <= 0 || membership.clusters() == 0) break;
    membership = refine_clusters(
        moments, membership, least_correlations(membership, moves),
        {options.signed_loadings, count, moves}, runtime);
  }
  return membership;
}

Membership Job::fit_clusters(const Indices& seeds, int k, int sweeps) const {
  const Labels labels =
      cut_directions(take_rows(survey.leading(k), seeds), k, Linkage::kWard,
                     options.signed_loadings, runtime);
  return fit(with_loadings(spread_labels(labels, seeds, moments.variables())),
             Moves::kAll, sweeps);
}

Membership Job::fit_clusters(int k) const {
  return fit_clusters(pick_seeds(survey, k, options), k, options.full_sweeps);
}

}  // namespace covclust
