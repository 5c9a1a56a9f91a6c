// Entry points for the search that covclust(), love() and cod_array() share.
#include <map>
#include <string>

#include "core/search/levels.h"
#include "core/search/model.h"
#include "glue.h"

using namespace covclust;
using namespace covclust::glue;

namespace {

// From the user's `signed` and `fdr`, and any constants that a benchmark or a
// test has `changed`.
SearchOptions as_search_options(const Rcpp::List& settings) {
  using Options = SearchOptions;
  const std::map<std::string, double Options::*> numbers{
      {"tempered_share", &Options::tempered_share},
      {"group_power", &Options::group_power},
      {"least_domain_gap", &Options::least_domain_gap},
      {"least_group_share", &Options::least_group_share},
      {"least_link", &Options::least_link},
      {"most_correlation", &Options::most_correlation},
      {"resolution", &Options::resolution},
      {"gap_power", &Options::gap_power},
      {"most_misfit", &Options::most_misfit},
      {"finer_resolution", &Options::finer_resolution},
      {"middle_factor", &Options::middle_factor},
      {"least_scale_correlation", &Options::least_scale_correlation},
      {"one_scale_correlation", &Options::one_scale_correlation},
      {"one_factor_correlation", &Options::one_factor_correlation},
      {"least_loading_share", &Options::least_loading_share},
  };
  const std::map<std::string, Index Options::*> limits{
      {"kinds", &Options::kinds},
      {"most_tempered", &Options::most_tempered},
      {"most_middle", &Options::most_middle},
      {"seeds", &Options::seeds},
      {"shuffled_variables", &Options::shuffled_variables},
      {"shuffled_samples", &Options::shuffled_samples},
      {"neighbours", &Options::neighbours},
      {"most_exact", &Options::most_exact},
      {"most_in_tree", &Options::most_in_tree},
  };
  Options options;
  options.signed_loadings = Rcpp::as<bool>(settings["signed"]);
  options.false_discovery_rate = Rcpp::as<double>(settings["fdr"]);
  const Rcpp::NumericVector changed = settings["changed"];
  for (R_xlen_t i = 0; i < changed.size(); ++i) {
    const std::string name = CHAR(STRING_ELT(changed.names(), i));
    if (limits.count(name) > 0) {
      options.*limits.at(name) = static_cast<Index>(changed[i]);
    } else {
      options.*numbers.at(name) = changed[i];
    }
  }
  return options;
}

// What search_data() in R holds, with chance measured on it.
struct Measured {
  Measured(const Rcpp::List& data, const Rcpp::List& settings,
           const Rcpp::List& runtime)
      : run(as_runtime(runtime)),
        options(as_search_options(settings)),
        moments(as_moments(data["moments"])),
        samples(Rf_isNull(data["samples"]) == TRUE
                    ? nullptr
                    : as_samples(data["samples"])),
        chance(*moments, samples ? samples->data() : nullptr,
               as_labels(data["strata"]), options, run) {}

  Runtime run;
  SearchOptions options;
  std::unique_ptr<Moments> moments;
  std::unique_ptr<Moments> samples;
  Chance chance;
};

Rcpp::List wrap_level(const Level& level) {
  return Rcpp::List::create(
      Rcpp::Named("membership") = wrap_membership(level.membership),
      Rcpp::Named("fdr") = wrap_vector(level.rates),
      Rcpp::Named("origin") = static_cast<int>(level.origin) + 1);
}

// A row for each number of clusters that was tried: k, and its modularity; or
// k, the deviance and the evidence.
Rcpp::List wrap_trials(const Levels& found) {
  Matrix scan(found.modularity.size(), 2);
  for (Index i = 0; i < scan.rows(); ++i) {
    scan.row(i) << found.modularity[i].first, found.modularity[i].second;
  }
  Matrix path(found.path.size(), 3);
  for (Index i = 0; i < path.rows(); ++i) {
    const PathStep& step = found.path[i];
    path.row(i) << step.membership.clusters(), step.deviance, step.evidence;
  }
  return Rcpp::List::create(Rcpp::Named("scan") = wrap_matrix(scan),
                            Rcpp::Named("path") = wrap_matrix(path));
}

Rcpp::List wrap_survey(const Survey& survey, const Chance& chance) {
  return Rcpp::List::create(
      Rcpp::Named("count") = static_cast<int>(survey.count),
      Rcpp::Named("components") = wrap_matrix(survey.components),
      Rcpp::Named("typical") =
          Rcpp::IntegerVector(survey.typical.begin(), survey.typical.end(),
                              [](Index a) { return static_cast<int>(a) + 1; }),
      Rcpp::Named("least_size") = static_cast<int>(chance.least_size()));
}

}  // namespace

// With no `k`, all levels. With one or more, the level of the k that is nearest
// the automatic choice, or the larger of two.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_search(const Rcpp::List& data, const std::vector<int>& k,
                       const Rcpp::List& settings, const Rcpp::List& runtime) {
  Measured measured(data, settings, runtime);
  const auto degrees = Rcpp::as<double>(data["degrees"]);
  const Survey survey =
      survey_factors(*measured.moments, degrees, k.empty() ? 0 : k.back(),
                     measured.options, measured.run);
  const Levels found =
      search_levels({*measured.moments, degrees, measured.chance, survey,
                     measured.options, measured.run},
                    *as_moments(data["plain"]), k);
  Rcpp::List levels;
  for (const Level& level : found.arranged.levels)
    levels.push_back(wrap_level(level));
  return Rcpp::List::create(
      Rcpp::Named("levels") = levels,
      Rcpp::Named("named") =
          wrap_labels(Labels::Map(found.arranged.named.data(), 3)),
      Rcpp::Named("default") = found.arranged.chosen + 1,
      Rcpp::Named("rival") = found.arranged.rival + 1,
      Rcpp::Named("joined") = found.joined,
      Rcpp::Named("wanted") = found.wanted,
      Rcpp::Named("trials") = wrap_trials(found),
      Rcpp::Named("survey") = wrap_survey(survey, measured.chance),
      Rcpp::Named("neighbours") = Rcpp::List::create(
          Rcpp::Named("variables") =
              wrap_partitions(found.modules.neighbours.variables),
          Rcpp::Named("closeness") =
              wrap_matrix(found.modules.neighbours.sizes),
          Rcpp::Named("spread") = found.modules.spread));
}

// For each of the `memberships`: its clusters' false discovery rates, and by
// how much each variable's best correlation with one passes chance.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_judge_clusters(const Rcpp::List& data,
                               const Rcpp::List& memberships,
                               const Rcpp::List& settings,
                               const Rcpp::List& runtime) {
  Measured measured(data, settings, runtime);
  const Moments& moments = *measured.moments;
  Rcpp::List verdicts;
  for (const Rcpp::List given : memberships) {
    const Membership membership = as_membership(given);
    const Vector best =
        best_correlations(moments, membership, true, Moves::kAll, measured.run);
    const Vector least =
        measured.chance.least_correlations(membership, best, measured.run);
    verdicts.push_back(Rcpp::List::create(
        Rcpp::Named("fdr") = wrap_vector(discovery_rates(
            measured.chance.expected(moments, membership, measured.run))),
        Rcpp::Named("margin") = wrap_vector(best - least)));
  }
  return verdicts;
}

// For tests: how many of the `shuffled` scores are expected to reach each of
// the `scores`, and the false discovery rates that follow.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_tail(const std::vector<double>& shuffled,
                     const std::vector<double>& scores) {
  const Tail tail(shuffled);
  const Vector counts =
      Vector::NullaryExpr(static_cast<Index>(scores.size()),
                          [&](Index i) { return tail.count_above(scores[i]); });
  return Rcpp::List::create(
      Rcpp::Named("counts") = wrap_vector(counts),
      Rcpp::Named("inverse") = wrap_vector(
          counts.unaryExpr([&](double count) { return tail.value_at(count); })),
      Rcpp::Named("fdr") = wrap_vector(discovery_rates(counts)));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_fit_loadings(const Rcpp::List& moments,
                             const Rcpp::List& membership, bool signed_loadings,
                             const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  return wrap_membership(fit_loadings(
      *as_moments(moments), as_membership(membership), signed_loadings, run));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_factor_links(const Rcpp::List& moments,
                                      const Rcpp::List& membership,
                                      const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  return wrap_matrix(
      factor_links(*as_moments(moments), as_membership(membership), run));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_rough_factors(const Rcpp::List& moments, SEXP start,
                              const Rcpp::IntegerVector& which,
                              const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  const RoughFactors factors = rough_factors(
      *as_moments(moments), as_constant_matrix(start), as_indices(which), run);
  return Rcpp::List::create(
      Rcpp::Named("loadings") = wrap_matrix(factors.loadings),
      Rcpp::Named("misfit") = factors.misfit);
}
