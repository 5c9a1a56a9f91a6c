// Entry points for counting factors.
#include "core/factors/factor_count.h"
#include "glue.h"

using namespace covclust;
using namespace covclust::glue;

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
