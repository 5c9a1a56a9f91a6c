#include "core/search/levels.h"

#include <cmath>
#include <utility>

#include "core/linalg/product.h"
#include "core/search/broad.h"
#include "core/search/model.h"

namespace covclust {
namespace {

// A choice is close if its measure is within this share of its threshold.
constexpr double kCloseShare = 0.05;

bool is_close(double value, double threshold) {
  return std::abs(value - threshold) < kCloseShare * threshold;
}

class Search {
 public:
  Search(const Job& job, const Moments& plain)
      : job_(job), options_(job.options), plain_(plain) {}

  Levels run() {
    search_modules();
    if (job_.survey.count == 0) {
      const Level only = module_level();
      result_.arranged = arrange({only, only, only}, kFine);
    } else {
      result_.arranged = search_factors();
    }
    return std::move(result_);
  }

 private:
  Level level(const Membership& membership, Origin origin) const {
    return finish_level(job_, plain_, membership, origin);
  }

  Level module_level() const {
    return finish_level(job_, plain_, tight_, Origin::kModules,
                        tight_expected_);
  }

  // Finds the modules, and drops the members that chance could have put there.
  void search_modules() {
    Tempered levelled(job_.moments, job_.survey.leading(job_.survey.tempered),
                      0, options_.signed_loadings);
    levelled.prepare_for_all(job_.runtime);
    const Modules& modules = result_.modules =
        find_modules(levelled, job_.survey.typical, job_.full_degrees,
                     job_.chance, options_, job_.runtime);
    tight_ = job_.fit(job_.with_loadings(modules.labels), Moves::kNone,
                      options_.full_sweeps);
    tight_expected_.resize(tight_.clusters());
    for (Index a = 0; a < tight_.labels.size(); ++a) {
      if (tight_.labels[a] == kUnassigned) continue;
      tight_expected_[tight_.labels[a]] = modules.expected[modules.labels[a]];
    }
  }

  double misfit_of(const Membership& membership) const {
    if (membership.clusters() == 0) return HUGE_VAL;
    return misfit(job_.moments, membership, job_.survey.typical, typical_,
                  job_.runtime);
  }

  // Which modules are still tight once the clusters' factors are taken out.
  Eigen::Array<bool, Eigen::Dynamic, 1> unexplained(
      const Membership& clusters) const {
    return discovery_rates(expected_beyond(job_.moments, tight_, clusters,
                                           job_.chance, job_.runtime))
               .array() <= options_.false_discovery_rate;
  }

  // Makes clusters of those modules, at the expense of the others.
  Membership with_unexplained(const Membership& clusters) const {
    const auto apart = unexplained(clusters);
    if (!apart.any()) return clusters;
    Labels labels = clusters.labels;
    const int first = clusters.clusters();
    for (Index a = 0; a < labels.size(); ++a) {
      const int module = tight_.labels[a];
      if (module != kUnassigned && apart[module]) labels[a] = first + module;
    }
    drop_small_clusters(labels, kMinClusterSize);
    return job_.fit(job_.with_loadings(labels), Moves::kNone,
                    options_.full_sweeps);
  }

  Arrangement search_factors() {
    // Clusters can outnumber factors, and weak ones are not counted. Without
    // signs, a factor's two directions are two clusters.
    const auto most = static_cast<int>(std::min(
        (2 * job_.survey.count + 8) * (options_.signed_loadings ? 1 : 2),
        job_.moments.variables() / 2));
    const Indices seeds = pick_seeds(job_.survey, most, options_);
    typical_ = job_.moments.lower_among(job_.survey.typical, job_.runtime);
    const Membership start =
        job_.fit_clusters(seeds, most, options_.rough_sweeps);
    const bool may_hold = misfit_of(start) <= options_.most_misfit;
    const GroupScan scan(job_, seeds,
                         may_hold ? std::min(most, kFewGroups) : most);
    for (const Grouping& grouping : scan.tried()) {
      result_.modularity.emplace_back(grouping.k,
                                      grouping.modularity(options_.resolution));
    }
    const Membership groups = scan.fit(options_.resolution);

    const bool has_many_modules =
        tight_.clusters() >= kLevelStep * std::max(groups.clusters(), 1) &&
        (!may_hold || 2 * unexplained(start).count() > tight_.clusters());
    const double lead = neighbour_agreement(tight_.labels, result_.modules) -
                        neighbour_agreement(groups.labels, result_.modules);
    if (has_many_modules && lead >= 0) {
      return module_levels(scan, groups, lead < kCloseShare / 2);
    }
    return facet_levels(scan, groups,
                        facets(with_missed(start, groups), seeds));
  }

  // The `groups`, or the best that have no more than `most` clusters.
  Level group_level(const GroupScan& scan, const Membership& groups,
                    double most) const {
    return level(groups.clusters() <= most
                     ? groups
                     : scan.fit(options_.resolution, most),
                 Origin::kGroups);
  }

  // The related variables, spread over fewer clusters than the `finer` level
  // has.
  Level spread_level(int finer) const {
    const auto p = static_cast<double>(job_.moments.variables());
    const double k = std::min({options_.middle_factor * std::sqrt(p),
                               static_cast<double>(options_.most_middle),
                               finer / kLevelStep});
    return level(job_.fit_clusters(std::max(static_cast<int>(k), 1)),
                 Origin::kSpread);
  }

  // Many tight modules, as among genes.
  Arrangement module_levels(const GroupScan& scan, const Membership& groups,
                            bool close) const {
    const Level middle = spread_level(tight_.clusters());
    return arrange({group_level(scan, groups, middle.clusters() / kLevelStep),
                    middle, module_level()},
                   kFine, close ? kBroad : kNoPlace);
  }

  // A start with many clusters can lose a weak one, which the groups still
  // have.
  static Membership with_missed(Membership start, const Membership& groups) {
    const int first = start.clusters();
    Vector missed = Vector::Zero(groups.clusters());
    const Labels labels = start.labels;
    for (Index a = 0; a < labels.size(); ++a) {
      if (groups.labels[a] != kUnassigned)
        missed[groups.labels[a]] += labels[a] == kUnassigned ? 1 : -1;
    }
    for (Index a = 0; a < labels.size(); ++a) {
      const int group = groups.labels[a];
      if (group == kUnassigned || missed[group] <= 0) continue;
      start.labels[a] = first + group;
      start.weights[a] = groups.weights[a];
    }
    dissolve_small_clusters(start);
    return start;
  }

  // Merges the clusters that cannot be told apart. That is decided on the
  // seeds: among far more variables than samples, splits along noise look real.
  Membership facets(const Membership& start, const Indices& seeds) {
    if (start.clusters() == 0) return start;
    Matrix r = job_.moments.lower_among(seeds, job_.runtime);
    mirror_lower(r, job_.runtime);
    const auto among =
        given_moments({r.data(), r.rows(), r.cols()}, job_.moments.degrees());
    Membership some{
        Labels::NullaryExpr(r.rows(),
                            [&](Index i) { return start.labels[seeds[i]]; }),
        take_rows(start.weights, seeds)};
    dissolve_small_clusters(some);
    // Members stay, so that the merges alone change the likelihood.
    const Vector least =
        (some.labels.array() == kUnassigned)
            .select(
                take_rows(job_.least_correlations(start, Moves::kAll), seeds),
                -HUGE_VAL);
    result_.path = merge_path(*among, some, least, options_, job_.runtime);
    if (result_.path.empty()) return start;
    return job_.fit(
        job_.with_loadings(spread_labels(result_.path.back().membership.labels,
                                         seeds, job_.moments.variables())),
        Moves::kAll, options_.full_sweeps);
  }

  // The least, mean and largest correlation between a level's factors.
  std::vector<double> link_range(const Level& level) const {
    const Index k = level.clusters();
    if (k < 2) return {1, 1, 1};
    Matrix links = factor_links(plain_, level.membership, job_.runtime)
                       .cwiseMin(1)
                       .cwiseMax(-1);
    if (options_.signed_loadings) links = links.cwiseAbs();
    const double mean = (links.sum() - static_cast<double>(k)) /
                        static_cast<double>(k * (k - 1));
    const double least = links.minCoeff();
    links.diagonal().setZero();
    return {least, mean, links.maxCoeff()};
  }

  // Where the model does not hold, no number of clusters is right, so the
  // levels should differ.
  void vary_levels(const GroupScan& scan, Level& middle, Level& fine) const {
    const double finer = kLevelStep * middle.clusters();
    if (tight_.clusters() >= finer) fine = module_level();
    if (middle.clusters() > options_.most_middle) {
      middle = spread_level(middle.clusters());
    } else if (fine.clusters() < finer) {
      middle = level(scan.fit(options_.finer_resolution), Origin::kGroups);
      if (middle.clusters() > fine.clusters()) std::swap(middle, fine);
    }
  }

  // Few clusters that hold most variables, as in a questionnaire.
  Arrangement facet_levels(const GroupScan& scan, const Membership& groups,
                           const Membership& facets) {
    const Membership finest = with_unexplained(facets);
    const double unfit = misfit_of(finest);
    const bool holds = unfit <= options_.most_misfit;
    Level middle = level(facets, holds ? Origin::kExact : Origin::kFacets);
    Level fine = finest.labels == facets.labels
                     ? middle
                     : level(finest, Origin::kModules);
    if (!holds && facets.clusters() > 1) vary_levels(scan, middle, fine);
    const Level main =
        holds ? middle : group_level(scan, groups, facets.clusters());
    const Level wide = group_level(scan, scan.fit(1), main.clusters());
    const auto is_one_scale = [&](const Level& parts) {
      return parts.clusters() > 1 &&
             link_range(parts)[0] >= options_.least_scale_correlation;
    };
    if (is_one_scale(main) || (holds && is_one_scale(wide))) {
      return scale_levels(holds || wide.clusters() < 2 ? main : wide, fine);
    }
    const bool close = is_close(unfit, options_.most_misfit);
    const Level broad = domain_level(main);
    if (holds)
      return arrange({broad, middle, fine}, kFine, close ? kBroad : kNoPlace);
    const Place rival = close ? kFine : kNoPlace;
    return broad.clusters() > 0 ? arrange({broad, main, fine}, kMiddle, rival)
                                : arrange({main, middle, fine}, kBroad, rival);
  }

  // The groups into which the factors of the `parts` clearly fall, or none.
  Level domain_level(const Level& parts) const {
    const Labels labels =
        domain_labels(plain_, parts.membership, options_, job_.runtime);
    if (cluster_count(labels) == 0) return {};
    return level(job_.fit(job_.with_loadings(labels), Moves::kNone,
                          options_.full_sweeps),
                 Origin::kDomains);
  }

  // All the factors correlate highly, so they may be one scale.
  Arrangement scale_levels(const Level& parts, const Level& fine) {
    result_.joined = link_range(parts);
    const double mean = result_.joined[1];
    const double enough = job_.survey.count == 1
                              ? options_.one_factor_correlation
                              : options_.one_scale_correlation;
    const Level one =
        level(job_.fit(job_.with_loadings(parts.membership.labels.cwiseMin(0)),
                       Moves::kAll, options_.full_sweeps),
              Origin::kOneScale);
    const Place other = mean >= enough ? kMiddle : kBroad;
    return arrange({one, parts, fine}, mean >= enough ? kBroad : kMiddle,
                   is_close(mean, enough) ? other : kNoPlace);
  }

  const Job& job_;
  const SearchOptions& options_;
  const Moments& plain_;
  Levels result_;
  Membership tight_;
  Vector tight_expected_;
  Matrix typical_;  // the correlations of the typical variables
};

}  // namespace

Levels search_levels(const Job& job, const Moments& plain,
                     const std::vector<int>& candidates) {
  Levels found = candidates.size() == 1 ? Levels() : Search(job, plain).run();
  if (candidates.empty()) return found;
  const Arrangement& automatic = found.arranged;
  Level level =
      automatic.levels.empty() ? Level() : automatic.levels[automatic.chosen];
  const int k = level.clusters();
  found.wanted = *std::min_element(
      candidates.rbegin(), candidates.rend(),
      [&](int a, int b) { return std::abs(a - k) < std::abs(b - k); });
  if (found.wanted != k) {
    level = finish_level(job, plain, job.fit_clusters(found.wanted),
                         Origin::kGiven);
  }
  level.origin = Origin::kGiven;
  found.arranged = arrange({level, level, level}, kBroad);
  found.joined.clear();
  return found;
}

}  // namespace covclust
