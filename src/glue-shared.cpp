// Entry points for the parts that estimators share.
#include <map>
#include <string>

#include "core/cluster/kmeans.h"
#include "core/cluster/linkage.h"
#include "core/cluster/neighbours.h"
#include "core/gblock/block_loss.h"
#include "core/gblock/noise_variance.h"
#include "core/gblock/profile_fit.h"
#include "core/linalg/partial_eigen.h"
#include "core/linalg/product.h"
#include "core/linalg/simd/kernels.h"
#include "glue.h"

using namespace covclust;
using namespace covclust::glue;

// [[Rcpp::export(rng = false)]]
Rcpp::CharacterVector core_available_kernels() {
  Rcpp::CharacterVector names;
  for (const simd::Kernels* kernels : simd::available_kernels()) {
    names.push_back(kernels->name);
  }
  return names;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_product(SEXP a, SEXP b, const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  return wrap_matrix(product(as_matrix(a), as_matrix(b), run));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_strongest_entries(const Rcpp::NumericMatrix& x, SEXP scales) {
  return wrap_membership(strongest_entries(as_matrix(x), as_vector(scales)));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_correlation(const Rcpp::List& moments,
                                     const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  const auto r = as_moments(moments);
  Rcpp::NumericMatrix out = new_matrix(r->variables(), r->variables());
  r->fill(as_matrix(out), run);
  return out;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_covariance(const Rcpp::List& moments,
                                    const Rcpp::List& runtime) {
  Rcpp::NumericMatrix out = core_correlation(moments, runtime);
  const VectorView sd = as_vector(moments["sd"]);
  Eigen::Map<Matrix> s = as_matrix(out);
  for (Index j = 0; j < s.cols(); ++j) s.col(j).array() *= sd.array() * sd[j];
  return out;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_times_correlation(const Rcpp::List& moments, SEXP v,
                                           const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  return wrap_matrix(as_moments(moments)->multiply(as_constant_matrix(v), run));
}

// A dense matrix times a sparse one.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_times_sparse(SEXP dense, SEXP sparse,
                                      const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  const MatrixMap x = as_constant_matrix(dense);
  const Columns weights = as_columns(sparse);
  Matrix sums = Matrix::Zero(x.rows(), weights.variables);
  weights.for_each(x.rows() + 1, run, [&](Index k) {
    weights.for_entries(k, [&](Index a, double weight) {
      run.kernels().add_scaled(weight, x.col(a).data(), x.rows(),
                               sums.col(k).data());
    });
  });
  return wrap_matrix(sums);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_cluster_gram(const Rcpp::List& moments,
                                      const Rcpp::List& membership,
                                      const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  return wrap_matrix(
      as_moments(moments)->cluster_gram(as_membership(membership), run));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_cluster_products(const Rcpp::List& moments,
                                          const Rcpp::List& membership,
                                          const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  return wrap_matrix(
      as_moments(moments)->cluster_products(as_membership(membership), run));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_own_products(const Rcpp::List& moments,
                                      const Rcpp::List& membership,
                                      const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  return wrap_vector(
      as_moments(moments)->own_products(as_membership(membership), run));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_sample_squares(const Rcpp::List& samples,
                                        const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  return wrap_vector(as_samples(samples)->data()->sample_squares(run));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_block_losses(const Rcpp::List& train,
                                      const Rcpp::List& test,
                                      const Rcpp::IntegerVector& partitions,
                                      const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  return wrap_vector(block_losses({*as_moments(train), as_vector(train["sd"])},
                                  {*as_moments(test), as_vector(test["sd"])},
                                  as_labels(partitions), run));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_estimate_noise(SEXP s, bool exact,
                                        const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  return wrap_vector(estimate_noise(
      as_matrix(s), exact ? NeighbourRule::kExact : NeighbourRule::kFast, run));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_leading_eigenvectors(SEXP x, int count,
                                              const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  const MatrixView matrix = as_matrix(x);
  const Eigenpairs pairs = leading_eigenpairs(as_operator(matrix, run), count,
                                              Matrix(), EigenOptions(), run);
  return wrap_solved(pairs.vectors, pairs.converged);
}

// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector core_kmeans(SEXP points, SEXP uniforms,
                                const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  return wrap_labels(
      kmeans(as_matrix(points), Rf_nrows(uniforms), as_matrix(uniforms), run));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_build_tree(SEXP distances, const std::string& method,
                           const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  const std::map<std::string, Linkage> linkages{
      {"single", Linkage::kSingle},
      {"complete", Linkage::kComplete},
      {"average", Linkage::kAverage},
      {"ward.D", Linkage::kWard}};
  const Tree tree = build_tree(as_pairs(distances), linkages.at(method), run);
  return Rcpp::List::create(
      Rcpp::Named("merge") = Rcpp::IntegerMatrix(
          static_cast<int>(tree.merges.rows()), 2, tree.merges.data()),
      Rcpp::Named("height") = wrap_vector(tree.heights),
      Rcpp::Named("order") = tree.order);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_profile_distances(SEXP s, const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  Rcpp::NumericVector distances = new_pairs(Rf_nrows(s));
  profile_distances(as_matrix(s), as_pairs(distances), run);
  return distances;
}

// [[Rcpp::export(rng = false)]]
Rcpp::IntegerMatrix core_move_to_profiles(SEXP s,
                                          const Rcpp::IntegerVector& starts,
                                          const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  const MatrixView matrix = as_matrix(s);
  return map_partitions(starts, run, [&](const Labels& start) {
    return move_to_nearest_profile(matrix, start, run);
  });
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_block_model_bic(SEXP c,
                                         const Rcpp::IntegerVector& partitions,
                                         double degrees,
                                         const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  const MatrixView matrix = as_matrix(c);
  const Eigen::MatrixXi labels = as_labels(partitions);
  Vector scores(labels.cols());
  run.parallel_for(labels.cols(), [&](Index j) {
    scores[j] = block_model_bic(matrix, labels.col(j), degrees, run);
  });
  return wrap_vector(scores);
}

// For tests: the neighbours of the columns of `x`, which have unit length.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_exact_neighbours(SEXP x, int count, bool signed_loadings,
                                 const Rcpp::List& runtime) {
  Runtime run = as_runtime(runtime);
  const MatrixMap y = as_constant_matrix(x);
  const UnitVectors vectors{
      y.cols(), y.rows(),
      [&](Range some) -> Matrix { return y.middleCols(some.first, some.size); },
      [&](Index a, const Indices& others) -> Vector {
        return Vector::NullaryExpr(
            static_cast<Index>(others.size()),
            [&](Index j) { return y.col(a).dot(y.col(others[j])); });
      }};
  const Neighbours found =
      exact_neighbours(vectors, count, signed_loadings, run);
  return Rcpp::List::create(
      Rcpp::Named("variables") = wrap_partitions(found.variables),
      Rcpp::Named("sizes") = wrap_matrix(found.sizes));
}
