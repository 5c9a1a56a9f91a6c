// Entry points for the search that covclust() and love() share.
#include "core/factors/factor_count.h"
#include "core/factors/groups.h"
#include "core/factors/influence.h"
#include "core/factors/modules.h"
#include "glue.h"

using namespace covclust;
using namespace covclust::glue;

namespace {

Indices as_indices(const Rcpp::IntegerVector& from_one) {
  const Labels places = as_labels(from_one);
  return {places.data(), places.data() + places.size()};
}

// From the list that tempering() makes in R.
Tempered as_tempered(const Moments& moments, const Rcpp::List& tempering) {
  return {moments, as_matrix(tempering["components"]),
          Rcpp::as<double>(tempering["power"]),
          Rcpp::as<bool>(tempering["signed"])};
}

}  // namespace

// Counts the strong factors, and returns as many principal components, or
// `least`.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_strong_factors(const Rcpp::List& moments, int least,
                               const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  const auto r = as_moments(moments);
  Spectrum spectrum(*r, Vector::Ones(r->variables()), run);
  const auto count = static_cast<int>(count_strong_factors(*r, spectrum));
  return Rcpp::List::create(
      Rcpp::Named("count") = count,
      Rcpp::Named("components") =
          wrap_matrix(spectrum.components(std::max({count, least, 1}))));
}

// [[Rcpp::export(rng = false)]]
int core_count_all_factors(const Rcpp::List& moments, SEXP strong,
                           const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  return static_cast<int>(
      count_all_factors(*as_moments(moments), as_matrix(strong), run));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_find_modules(const Rcpp::List& moments,
                             const Rcpp::List& tempering,
                             const Rcpp::IntegerVector& typical,
                             const Rcpp::List& options,
                             const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  const auto r = as_moments(moments);
  Tempered tempered = as_tempered(*r, tempering);
  tempered.prepare_for_all(run);
  const Neighbours neighbours =
      nearest_neighbours(tempered, Rcpp::as<int>(options["neighbours"]),
                         Rcpp::as<int>(options["most_exact"]), run);
  const ModuleOptions rule{chance_spread(tempered, as_indices(typical), run),
                           Rcpp::as<double>(options["least_link"]),
                           Rcpp::as<double>(options["least_evidence"]),
                           Rcpp::as<int>(options["most_in_tree"])};
  return Rcpp::List::create(
      Rcpp::Named("labels") =
          wrap_labels(find_modules(tempered, neighbours, rule, run)),
      Rcpp::Named("neighbours") = wrap_partitions(neighbours.variables),
      Rcpp::Named("closeness") = wrap_matrix(neighbours.sizes),
      Rcpp::Named("spread") = rule.spread);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_module_evidence(SEXP sizes, SEXP correlations,
                                         double samples, double variables) {
  return wrap_vector(as_vector(sizes).binaryExpr(
      as_vector(correlations), [&](double size, double correlation) {
        return module_evidence(size, correlation, samples, variables);
      }));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_group_seeds(const Rcpp::List& moments,
                            const Rcpp::List& tempering,
                            const Rcpp::IntegerVector& seeds,
                            const std::vector<int>& counts,
                            const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  const auto r = as_moments(moments);
  const Groupings groupings =
      group_seeds(as_tempered(*r, tempering), as_indices(seeds), counts, run);
  return Rcpp::List::create(
      Rcpp::Named("labels") = wrap_partitions(groupings.labels),
      Rcpp::Named("within") = wrap_vector(groupings.within),
      Rcpp::Named("expected") = wrap_vector(groupings.expected));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_rough_loadings(const Rcpp::List& moments,
                               const Rcpp::IntegerVector& labels,
                               SEXP centrality, bool signed_loadings,
                               const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  return wrap_membership(
      with_rough_loadings(*as_moments(moments), as_labels(labels),
                          as_vector(centrality), signed_loadings, run));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_refine_clusters(const Rcpp::List& moments,
                                const Rcpp::List& start,
                                const Rcpp::List& options,
                                const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  return wrap_membership(refine_clusters(*as_moments(moments),
                                         as_membership(start),
                                         as_refine_options(options), run));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_leading_shares(const Rcpp::List& samples,
                                        const Rcpp::List& membership,
                                        const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  return wrap_vector(leading_shares(*as_samples(samples)->data(),
                                    as_membership(membership), run));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_extreme_shares(const Rcpp::List& samples,
                                        const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  return wrap_vector(extreme_shares(*as_samples(samples)->data(), run));
}
