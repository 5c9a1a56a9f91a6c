#include "core/search/levels.h"

#include <cmath>
#include <utility>

#include "core/search/model.h"
#include "core/search/path.h"

namespace covclust {
namespace {

struct Plan {
  std::array<Method, 3> methods;
  Place usual;
};

// The method of each level, and the default.
constexpr Plan kForFew{{Method::kPath, Method::kPath, Method::kPath}, kMiddle};
constexpr Plan kForMany{{Method::kPath, Method::kSpread, Method::kModules},
                        kFine};

// The related variables, spread over a few dozen clusters.
Level spread_level(const Job& job) {
  const auto p = static_cast<double>(job.moments.variables());
  const Index k =
      std::min(static_cast<Index>(job.options.middle_factor * std::sqrt(p)),
               job.options.most_middle);
  return finish_level(job, job.fit_clusters(static_cast<int>(k)),
                      Method::kSpread);
}

class Search {
 public:
  explicit Search(const Job& job)
      : job_(job),
        options_(job.options),
        many_(job.moments.variables() >= options_.many_variables) {}

  Levels run() {
    const Plan& plan = many_ ? kForMany : kForFew;
    std::array<PathPoint, 3> points{options_.broad, options_.middle,
                                    options_.fine};
    // Among many variables most weights are noise, all of which a resolution
    // under 1 would join.
    if (many_) points[kBroad].resolution = 1;
    found_.usual = plan.usual;
    const auto find = [&](Place place) {
      found_.levels[place] = level(plan.methods[place], points[place]);
    };
    find(plan.usual);
    // The one exception. Tight modules are not meant to explain all the
    // correlations, so they count as leaving more than sampling error.
    found_.holds = !many_ && holds(found_.levels[plan.usual].membership);
    const std::optional<Level> exact =
        found_.holds ? std::nullopt : exact_level();
    found_.only_fine =
        options_.only_fine && many_ && !exact && modules().clusters() > 0;
    if (found_.only_fine) {
      found_.levels.fill(modules());
      return std::move(found_);
    }
    for (const Place place : {kBroad, kMiddle, kFine}) {
      if (place != plan.usual && !(exact && place == kMiddle)) find(place);
    }
    if (exact) {
      found_.levels[kMiddle] = *exact;
      found_.usual = kMiddle;
      found_.holds = true;
    }
    return std::move(found_);
  }

 private:
  Level level(Method method, const PathPoint& point) {
    const Index p = job_.moments.variables();
    if (method == Method::kModules) return modules();
    if (job_.survey.count == 0) {
      return {{Labels::Constant(p, kUnassigned), Vector::Zero(p)}, {}, method};
    }
    if (method == Method::kSpread) return spread_level(job_);
    if (!path_) path_.emplace(job_);
    Level groups = path_->level(point);
    found_.modularity.emplace_back(
        groups.clusters(), path_->modularity_of(groups.membership.labels));
    return groups;
  }

  const Level& modules() {
    if (!found_.modules) found_.modules = find_modules(job_);
    return found_.modules->disjoint;
  }

  // Among many pairs, the misfit of a few is lost. So no module may be tight
  // beyond what the clusters explain.
  bool holds(const Membership& clusters) {
    const Membership fitted = fit_loadings(
        job_.moments, clusters, options_.signed_loadings, job_.runtime);
    return leaves_only_error(job_, fitted) &&
           !has_module_beyond(job_, modules().membership, fitted);
  }

  // The model's fit, merged from `most` clusters, if that holds.
  std::optional<Level> merged_level(Index most) {
    const auto k = static_cast<int>(
        std::min(most, job_.moments.variables() / kMinClusterSize));
    const Indices seeds = pick_seeds(job_.survey, k, options_);
    const Membership start = job_.fit_clusters(seeds, k, options_.rough_sweeps);
    if (!leaves_only_error(job_, start)) return std::nullopt;
    const MergedFit own = merged_fit(job_, start, seeds, Moves::kAll);
    found_.merges = own.steps;
    if (!holds(own.membership)) return std::nullopt;
    return finish_level(job_, own.membership, Method::kModel);
  }

  // The model's own fit, if it holds. Clusters can outnumber the factors, and
  // without signs a factor's two directions are two clusters. Clusters that are
  // too small to count as factors need a start with room for all, or show only
  // as tight modules, which among many variables are the default anyway.
  std::optional<Level> exact_level() {
    const Index ample = (2 * job_.survey.count + options_.spare_clusters) *
                        (options_.signed_loadings ? 1 : 2);
    const Index room = job_.moments.variables() / kLeastModuleSize;
    std::optional<Level> exact;
    if (job_.survey.count > 0) exact = merged_level(ample);
    if (exact || many_) return exact;
    if (job_.survey.count > 0 && room > ample) exact = merged_level(room);
    if (!exact && holds(modules().membership)) exact = modules();
    return exact;
  }

  const Job& job_;
  const SearchOptions& options_;
  const bool many_;
  Levels found_;
  std::optional<Path> path_;  // computed when it is first needed
};

}  // namespace

Levels search_levels(const Job& job) { return Search(job).run(); }

GivenLevels search_given(const Job& job, const std::vector<int>& candidates) {
  Levels found = candidates.size() > 1 ? search_levels(job) : Levels();
  Level level = found.levels[found.usual];
  const int k = level.clusters();
  const int wanted = *std::min_element(
      candidates.rbegin(), candidates.rend(),
      [&](int a, int b) { return std::abs(a - k) < std::abs(b - k); });
  if (wanted != k) {
    level = finish_level(job, job.fit_clusters(wanted), Method::kGiven);
  }
  level.method = Method::kGiven;
  found.levels.fill(level);
  return {found, wanted};
}

}  // namespace covclust
