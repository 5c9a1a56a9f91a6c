// One search: its data and settings, and the steps that its levels share.
#ifndef COVCLUST_CORE_SEARCH_JOB_H_
#define COVCLUST_CORE_SEARCH_JOB_H_

#include "core/search/chance.h"
#include "core/search/refine.h"
#include "core/search/survey.h"

namespace covclust {

struct Job {
  // Of the samples scaled to one length.
  const Moments& moments;
  // Of the samples as they are.
  const Moments& plain;
  // What the samples would be worth if they were independent.
  double full_degrees;
  const Chance& chance;
  const Survey& survey;
  const SearchOptions& options;
  Runtime& runtime;

  // Loadings for some labels, with no test of any member.
  Membership with_loadings(const Labels& labels) const;

  // The correlation that each variable needs to be in one of these clusters.
  Vector least_correlations(const Membership& membership, Moves moves) const;

  // Refines the clusters, and keeps the members that pass chance.
  Membership fit(const Membership& start, Moves moves, int sweeps) const;

  // The model's fit with `k` clusters. It starts from Ward's tree of the seeds'
  // directions in the first `k` components.
  Membership fit_clusters(const Indices& seeds, int k, int sweeps) const;
  Membership fit_clusters(int k) const;
};

}  // namespace covclust

#endif  // COVCLUST_CORE_SEARCH_JOB_H_
