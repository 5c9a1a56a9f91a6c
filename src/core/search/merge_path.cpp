#include "core/search/merge_path.h"

#include <cmath>

#include "core/linalg/decompositions.h"
#include "core/linalg/product.h"

namespace covclust {
namespace {

// What an eigenvalue of whitened scores takes off the deviance, per sample.
double excess(double eigenvalue) {
  return eigenvalue > 1 ? eigenvalue - 1 - std::log(eigenvalue) : 0.0;
}

// The clusters' precision-weighted scores, scaled to have unit noise.
struct Scores {
  Vector precision;  // sum over the cluster of l^2 / psi
  Matrix covariance;
  // With the factors' covariance profiled out.
  double deviance;
};

Scores whitened_scores(const Moments& moments, const Membership& membership,
                       double least_noise, Runtime& runtime) {
  const Eigen::ArrayXd noise =
      (1 - membership.weights.array().square()).max(least_noise);
  const Membership weighted{membership.labels,
                            membership.weights.array() / noise};
  Scores scores;
  scores.precision = cluster_sums(
      membership.labels, weighted.weights.cwiseProduct(membership.weights));
  const Vector scale = scores.precision.cwiseSqrt().cwiseInverse();
  scores.covariance = scale.asDiagonal() *
                      moments.cluster_gram(weighted, runtime) *
                      scale.asDiagonal();
  scores.deviance =
      moments.degrees() * ((noise.log() + noise.inverse() - 1).sum() -
                           symmetric_eigenvalues(scores.covariance, runtime)
                               .unaryExpr(&excess)
                               .sum());
  return scores;
}

struct Merge {
  int kept;
  int absorbed;
  double sign;
  // The deviance that the smaller cluster may gain by chance: the price of its
  // factor, and the code length of picking its members from all the variables.
  double allowance;
  // The predicted rise in deviance over the allowance.
  double cost;
};

// Stirling's approximation, without its lower-order terms.
double log_choose(double n, double k) {
  return k * std::log(n / k) + (n - k) * std::log(n / (n - k));
}

// All pairs of clusters, cheapest first.
std::vector<Merge> rank_merges(const Membership& membership,
                               const Scores& scores, double degrees,
                               const SearchOptions& options) {
  const Vector sizes = cluster_sizes(membership.labels);
  const Vector& t = scores.precision;
  const Matrix& g = scores.covariance;
  // A factor's correlations with the others gain a chi-squared, which passes
  // this once in as many tries as there are samples (Laurent and Massart 2000).
  const double others = membership.clusters() - 1;
  const double rarity = std::log(degrees);
  const double factor_price =
      others + 2 * std::sqrt(others * rarity) + 2 * rarity;
  const auto pool = static_cast<double>(membership.labels.size());
  std::vector<Merge> merges;
  for (int k = 0; k < sizes.size(); ++k) {
    for (int l = 0; l < k; ++l) {
      const double sign = options.signed_loadings && g(k, l) < 0 ? -1 : 1;
      // The variance of the contrast that is pure noise if k and l are one.
      const double contrast = (t[l] * g(k, k) + t[k] * g(l, l) -
                               2 * sign * std::sqrt(t[k] * t[l]) * g(k, l)) /
                              (t[k] + t[l]);
      const double smaller = std::min(sizes[k], sizes[l]);
      const double allowance = factor_price + 2 * log_choose(pool, smaller);
      const double cost =
          contrast > 1 ? degrees * excess(contrast) / allowance : contrast - 1;
      merges.push_back({k, l, sign, allowance, cost});
    }
  }
  std::stable_sort(
      merges.begin(), merges.end(),
      [](const Merge& a, const Merge& b) { return a.cost < b.cost; });
  return merges;
}

// The cheapest merge, and all the `cheap` ones that share no cluster.
std::vector<Merge> pick_merges(const std::vector<Merge>& ranked, int clusters,
                               double cheap) {
  std::vector<Merge> picked;
  std::vector<bool> taken(clusters, false);
  for (const Merge& merge : ranked) {
    if (!picked.empty() && merge.cost > cheap) break;
    if (taken[merge.kept] || taken[merge.absorbed]) continue;
    taken[merge.kept] = taken[merge.absorbed] = true;
    picked.push_back(merge);
  }
  return picked;
}

void apply(const Merge& merge, Membership& membership) {
  for (Index a = 0; a < membership.labels.size(); ++a) {
    if (membership.labels[a] != merge.absorbed) continue;
    membership.labels[a] = merge.kept;
    membership.weights[a] *= merge.sign;
  }
}

// `least` is as in refine_clusters().
std::vector<MergeStep> merge_path(const Moments& moments,
                                  const Membership& start, const Vector& least,
                                  Moves moves, const SearchOptions& options,
                                  Runtime& runtime) {
  std::vector<MergeStep> path;
  Membership membership = start;
  Scores scores;
  const auto move_on = [&](const std::vector<Merge>& merges) {
    for (const Merge& merge : merges) apply(merge, membership);
    membership = refine_clusters(
        moments, membership, least,
        {options.signed_loadings, options.rough_sweeps, moves}, runtime);
    if (membership.clusters() > 0)
      scores =
          whitened_scores(moments, membership, options.least_noise, runtime);
  };
  move_on({});
  // What the merges since the `best` step have cost beyond their allowance.
  double balance = 0;
  std::size_t best = 0;
  while (membership.clusters() > 0) {
    const int clusters = membership.clusters();
    runtime.report(start.clusters() - clusters, start.clusters());
    path.push_back({membership, scores.deviance, HUGE_VAL});
    if (clusters == 1) break;
    const std::vector<Merge> merges =
        pick_merges(rank_merges(membership, scores, moments.degrees(), options),
                    clusters, options.cheap_merge);
    double allowance = 0;
    for (const Merge& merge : merges) allowance += merge.allowance;
    move_on(merges);
    path.back().evidence = (scores.deviance - path.back().deviance) / allowance;
    balance += (path.back().evidence - 1) * allowance;
    if (balance <= 0 && membership.clusters() > 0) {
      balance = 0;
      best = path.size();
    }
    if (balance > allowance) break;
  }
  if (!path.empty()) path.resize(best + 1);
  return path;
}

}  // namespace

MergedFit merged_fit(const Job& job, const Membership& start,
                     const Indices& seeds, Moves moves) {
  if (start.clusters() == 0) return {start, {}};
  Matrix r = job.moments.lower_among(seeds, job.runtime);
  mirror_lower(r, job.runtime);
  const auto among =
      given_moments({r.data(), r.rows(), r.cols()}, job.moments.degrees());
  Membership some{
      Labels::NullaryExpr(r.rows(),
                          [&](Index i) { return start.labels[seeds[i]]; }),
      take_rows(start.weights, seeds)};
  dissolve_small_clusters(some);
  // Members stay, so that the merges alone change the likelihood.
  const Vector least =
      (some.labels.array() == kUnassigned)
          .select(take_rows(job.least_correlations(start, Moves::kAll), seeds),
                  -HUGE_VAL);
  const std::vector<MergeStep> steps =
      merge_path(*among, some, least, moves, job.options, job.runtime);
  // With no merge and no move, there is nothing to carry over.
  if (steps.size() <= (moves == Moves::kAll ? 0U : 1U)) return {start, steps};
  const Labels labels = spread_labels(steps.back().membership.labels, seeds,
                                      job.moments.variables());
  return {job.fit(job.with_loadings(labels), moves, job.options.full_sweeps),
          steps};
}

}  // namespace covclust
