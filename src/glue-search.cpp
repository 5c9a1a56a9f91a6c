// Entry points for the search that covclust(), love() and cod_array() share.
#include "glue-search.h"

#include <map>
#include <string>

#include "core/cluster/modularity.h"
#include "core/search/isolation.h"
#include "core/search/levels.h"
#include "core/search/model.h"
#include "core/search/neighbours.h"

using namespace covclust;
using namespace covclust::glue;

namespace {

// From the user's `signed` and `fdr`, and any constants that a benchmark or a
// test has `changed`.
SearchOptions as_search_options(const Rcpp::List& settings) {
  SearchOptions options;
  const std::map<std::string, double*> numbers{
      {"most_correlation", &options.most_correlation},
      {"least_loading_share", &options.least_loading_share},
      {"tempered_share", &options.tempered_share},
      {"least_link", &options.least_link},
      {"least_isolation", &options.least_isolation},
      {"most_nested_link", &options.most_nested_link},
      {"seed_deviations", &options.seed_deviations},
      {"path_power", &options.path_power},
      {"noise_lift", &options.noise_lift},
      {"broad_resolution", &options.broad.resolution},
      {"broad_link", &options.broad.most_link},
      {"middle_resolution", &options.middle.resolution},
      {"middle_link", &options.middle.most_link},
      {"fine_resolution", &options.fine.resolution},
      {"fine_link", &options.fine.most_link},
      {"middle_factor", &options.middle_factor},
      {"most_misfit", &options.most_misfit},
  };
  const std::map<std::string, Index*> counts{
      {"kinds", &options.kinds},
      {"most_tempered", &options.most_tempered},
      {"many_variables", &options.many_variables},
      {"starts", &options.starts},
      {"most_in_tree", &options.most_in_tree},
      {"rounded_entries", &options.rounded_entries},
  };
  options.signed_loadings = Rcpp::as<bool>(settings["signed"]);
  options.false_discovery_rate = Rcpp::as<double>(settings["fdr"]);
  options.only_fine = Rcpp::as<bool>(settings["only_fine"]);
  const Rcpp::NumericVector changed = settings["changed"];
  for (R_xlen_t i = 0; i < changed.size(); ++i) {
    const std::string name = CHAR(STRING_ELT(changed.names(), i));
    if (counts.count(name) > 0) {
      *counts.at(name) = static_cast<Index>(changed[i]);
    } else {
      *numbers.at(name) = changed[i];
    }
  }
  return options;
}

Rcpp::List wrap_level(const Level& level) {
  return Rcpp::List::create(
      Rcpp::Named("membership") = wrap_membership(level.membership),
      Rcpp::Named("fdr") = wrap_vector(level.rates),
      Rcpp::Named("method") = static_cast<int>(level.method) + 1);
}

// A row for each number of clusters that was tried: k, and its modularity; or
// k, the deviance and the evidence.
Rcpp::List wrap_trials(const Levels& found) {
  Matrix scan(found.modularity.size(), 2);
  for (Index i = 0; i < scan.rows(); ++i) {
    scan.row(i) << found.modularity[i].first, found.modularity[i].second;
  }
  Matrix merges(found.merges.size(), 3);
  for (Index i = 0; i < merges.rows(); ++i) {
    const MergeStep& step = found.merges[i];
    merges.row(i) << step.membership.clusters(), step.deviance, step.evidence;
  }
  return Rcpp::List::create(Rcpp::Named("scan") = wrap_matrix(scan),
                            Rcpp::Named("merges") = wrap_matrix(merges));
}

Rcpp::IntegerVector wrap_indices(const Indices& which) {
  return {which.begin(), which.end(),
          [](Index a) { return static_cast<int>(a) + 1; }};
}

Rcpp::List wrap_relatives(const Levels& found) {
  Rcpp::List relatives;
  if (!found.modules) return relatives;
  for (const Relative& relative : found.modules->relatives) {
    relatives.push_back(Rcpp::List::create(
        Rcpp::Named("members") = wrap_indices(relative.members),
        Rcpp::Named("fdr") = relative.rate));
  }
  return relatives;
}

Rcpp::List wrap_survey(const Survey& survey, const Chance& chance) {
  return Rcpp::List::create(
      Rcpp::Named("count") = static_cast<int>(survey.count),
      Rcpp::Named("components") = wrap_matrix(survey.components),
      Rcpp::Named("typical") = wrap_indices(survey.typical),
      Rcpp::Named("least_size") = static_cast<int>(chance.least_size()));
}

}  // namespace

Measured::Measured(const Rcpp::List& data, const Rcpp::List& settings,
                   Runtime& runtime)
    : options(as_search_options(settings)),
      full_degrees(Rcpp::as<double>(data["degrees"])),
      moments(as_moments(data["moments"])),
      plain(as_moments(data["plain"])),
      samples(Rf_isNull(data["samples"]) == TRUE ? nullptr
                                                 : as_samples(data["samples"])),
      chance(*moments, samples ? samples->data() : nullptr,
             {as_labels(data["strata"]), as_vector(data["roots"]),
              as_vector(data["orders"])},
             options, runtime) {}

// [[Rcpp::export(rng = false)]]
SEXP core_measure_chance(const Rcpp::List& data, const Rcpp::List& settings,
                         const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  return Rcpp::XPtr<Measured>(new Measured(data, settings, run), true,
                              R_NilValue, data);
}

// R's collector does not know how much memory is behind the pointer.
// [[Rcpp::export(rng = false)]]
void core_release_chance(SEXP chance) {
  Rcpp::XPtr<Measured>(chance).release();
}

// With no `k`, all levels. With one or more, the level of the k that is nearest
// the automatic choice, or the larger of two.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_search(SEXP chance, const std::vector<int>& k,
                       const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  const Measured& data = as_measured(chance);
  const auto rounded = data.moments->rounded(data.options.rounded_entries, run);
  const Moments& moments = rounded ? *rounded : *data.moments;
  const Survey survey = survey_factors(
      moments, data.full_degrees, k.empty() ? 0 : k.back(), data.options, run);
  const Job job{moments,     *data.plain, data.full_degrees,
                data.chance, survey,      data.options,
                run};
  const auto [found, wanted] =
      k.empty() ? GivenLevels{search_levels(job), 0} : search_given(job, k);
  Rcpp::List levels;
  for (const Level& level : found.levels) levels.push_back(wrap_level(level));
  return Rcpp::List::create(
      Rcpp::Named("levels") = levels,
      Rcpp::Named("relatives") = wrap_relatives(found),
      Rcpp::Named("default") = found.usual + 1, Rcpp::Named("wanted") = wanted,
      Rcpp::Named("holds") = found.holds,
      Rcpp::Named("only_fine") = found.only_fine,
      Rcpp::Named("trials") = wrap_trials(found),
      Rcpp::Named("survey") = wrap_survey(survey, data.chance));
}

// For tests: each variable's nearest neighbours once these `components` are
// levelled, and the spread of all the tempered correlations.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_neighbours(const Rcpp::List& moments, SEXP components,
                           const Rcpp::List& settings,
                           const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  const SearchOptions options = as_search_options(settings);
  const auto r = as_moments(moments);
  const auto rounded = r->rounded(options.rounded_entries, run);
  const Tempered tempered(rounded ? *rounded : *r,
                          as_constant_matrix(components), 0, 0, options);
  const Neighbours found =
      nearest_neighbours(tempered, options.neighbours, run);
  return Rcpp::List::create(
      Rcpp::Named("variables") = wrap_partitions(found.variables),
      Rcpp::Named("closeness") = wrap_matrix(found.sizes),
      Rcpp::Named("spread") = chance_spread(
          tempered.lower_among(indices_of({0, r->variables()}), run),
          r->degrees()));
}

// For tests.
// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector core_maximize_modularity(SEXP weights, double resolution,
                                             const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  return wrap_labels(maximize_modularity(
      as_constant_matrix(weights), resolution, SearchOptions().starts, run));
}

// For tests: the branches of the tree of these correlations, each with its
// isolation and its link with the rest of the variables.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_branches(SEXP sizes, const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  const Matrix r = as_constant_matrix(sizes);
  const std::vector<Branch> branches =
      isolated_branches(grow_branches(r, Vector::Zero(r.cols()), run),
                        r.cast<float>(), 0, -HUGE_VAL, run);
  Rcpp::List found;
  for (const Branch& branch : branches) {
    found.push_back(Rcpp::List::create(
        Rcpp::Named("members") = wrap_indices(branch.members),
        Rcpp::Named("isolation") = branch.isolation,
        Rcpp::Named("link") = link_with_rest(branch, branches.back())));
  }
  return found;
}

// For tests: how many of the `shuffled` scores are expected to reach each of
// the `scores`, and the false discovery rates that follow.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_tail(const std::vector<double>& shuffled,
                     const std::vector<double>& scores) {
  const Tail tail(shuffled, SearchOptions().tail_values);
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
