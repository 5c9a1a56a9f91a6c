// Entry points for the input layer.
#include "core/base/storage.h"
#include "core/data/given_covariance.h"
#include "core/data/ranks.h"
#include "core/data/running_products.h"
#include "core/data/sparse_transpose.h"
#include "core/data/standardize.h"
#include "glue.h"

using namespace covclust;
using namespace covclust::glue;

namespace {

// Room for the numbers that `x` stores; a matrix if `x` is dense.
Rcpp::NumericVector new_values(const Columns& x) {
  Rcpp::NumericVector values(Rcpp::no_init(x.stored_count()));
  prefer_huge_pages(values.begin(), values.size());
  if (!x.sparse()) values.attr("dim") = Rcpp::Dimension(x.samples, x.variables);
  return values;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List core_scan_columns(SEXP x, const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  const ColumnFacts facts = scan_columns(as_columns(x), run);
  return Rcpp::List::create(
      Rcpp::Named("missing") = wrap_vector(facts.missing),
      Rcpp::Named("positive") = wrap_vector(facts.positive),
      Rcpp::Named("sums") = wrap_vector(facts.sums),
      Rcpp::Named("lowest") = wrap_vector(facts.lowest),
      Rcpp::Named("highest") = wrap_vector(facts.highest),
      Rcpp::Named("whole_numbers") = facts.whole_numbers.all());
}

// The numbers that a sparse `x` stores, each times the factor of its row, and
// then as log(1 + x) if `logged`. R would need four copies of them for that.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_scale_rows(SEXP x, SEXP factors, bool logged,
                                    const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  const Columns columns = as_columns(x);
  const VectorView scales = as_vector(factors);
  Rcpp::NumericVector values = new_values(columns);
  double* out = values.begin();
  columns.for_each(logged ? 20 : 2, run, [&](Index a) {
    double* to = out + columns.entries(a).first;
    columns.for_entries(a, [&](Index i, double value) {
      *to++ = logged ? std::log1p(value * scales[i]) : value * scales[i];
    });
  });
  return values;
}

// The `memory` for the values is "new", the "same" as that of `x`, which must
// then be the caller's own, or "none" if they are not wanted.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_standardize(SEXP x, SEXP weights, SEXP basis,
                            const std::string& memory,
                            const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  const Columns columns = as_columns(x);
  Rcpp::NumericVector values;
  if (memory == "new") values = new_values(columns);
  if (memory == "same") {
    values = columns.sparse() ? R_do_slot(x, Rf_install("x")) : x;
  }
  const Standardization result =
      standardize(columns, as_vector(weights), as_matrix(basis),
                  memory == "none" ? nullptr : values.begin(), run);
  return Rcpp::List::create(
      Rcpp::Named("values") = values,
      Rcpp::Named("norms") = wrap_vector(result.norms),
      Rcpp::Named("coordinates") = wrap_matrix(result.coordinates),
      Rcpp::Named("offset") = wrap_matrix(result.offset));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_rank_scores(SEXP x, SEXP score_table,
                            const Rcpp::IntegerVector& knot_places,
                            const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  const Columns columns = as_columns(x);
  Rcpp::NumericVector values = new_values(columns);
  const ScoreKnots knots =
      rank_scores(columns, as_vector(score_table), as_labels(knot_places),
                  values.begin(), run);
  return Rcpp::List::create(
      Rcpp::Named("values") = values,
      Rcpp::Named("knot_values") = wrap_matrix(knots.values),
      Rcpp::Named("knot_scores") = wrap_matrix(knots.scores));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_kendall_tau(SEXP x, const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  const Columns columns = as_columns(x);
  Rcpp::NumericMatrix tau = new_matrix(columns.variables, columns.variables);
  kendall_tau(columns, as_matrix(tau), run);
  return tau;
}

// The observations x cells matrix of a double array whose dimensions are, in
// effect, before x observations x after.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_observation_rows(SEXP x, int before, int observations,
                                          const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  const Eigen::Map<Vector> values = as_vector(x);
  const Index cells = values.size() / observations;
  Rcpp::NumericMatrix rows = new_matrix(observations, cells);
  Eigen::Map<Matrix> out = as_matrix(rows);
  run.parallel_columns(out, [&](Index cell) {
    const Index within = cell % before;
    const MatrixMap slab(values.data() + (cell - within) * observations, before,
                         observations);
    out.col(cell) = slab.row(within);
  });
  return rows;
}

// Each variable's Flaw, counted from 1.
// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector core_find_flaws(SEXP s, double tolerance,
                                    const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  const std::vector<Flaw> flaws =
      find_flaws(as_constant_matrix(s), tolerance, run);
  return {flaws.begin(), flaws.end(),
          [](Flaw flaw) { return static_cast<int>(flaw) + 1; }};
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_symmetric_part(SEXP s,
                                        const Rcpp::IntegerVector& which,
                                        SEXP units, const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  Rcpp::NumericMatrix out = new_matrix(which.size(), which.size());
  symmetric_part(as_constant_matrix(s), as_labels(which), as_vector(units),
                 as_matrix(out), run);
  return out;
}

// Both write to `total`, which must be the caller's own.
// [[Rcpp::export(rng = false)]]
void core_add_products(SEXP x, SEXP total, const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  add_products(as_columns(x), as_matrix(total), run);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_finish_products(SEXP total, SEXP explained,
                                         const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  return wrap_vector(
      finish_products(as_matrix(explained), as_matrix(total), run));
}

// The slots of the transpose of a dense integer or double matrix, as a sparse
// one.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_sparse_transpose(SEXP x) {
  const SparseColumns sparse =
      TYPEOF(x) == REALSXP
          ? sparse_transpose(REAL_RO(x), Rf_nrows(x), Rf_ncols(x))
          : sparse_transpose(INTEGER_RO(x), Rf_nrows(x), Rf_ncols(x));
  return Rcpp::List::create(Rcpp::Named("p") = sparse.starts,
                            Rcpp::Named("i") = sparse.sample_of,
                            Rcpp::Named("x") = sparse.values);
}
