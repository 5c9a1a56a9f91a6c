#' Cluster variables by corrected spectral clustering
#'
#' A quicker and less accurate relative of [pecok()], from section 5.4 of Bunea
#' et al. (2020). It subtracts the noise variances \eqn{\Gamma} from the
#' covariance matrix \eqn{S}, and runs K-means on the rows of the `k` leading
#' eigenvectors of \eqn{S - \Gamma}. With `gamma = "none"` it is plain spectral
#' clustering.
#'
#' It needs the \eqn{k \times k} covariance of the clusters to have full rank,
#' and more separation than [pecok()]. Proposition 5.6 of the paper bounds its
#' share of misclassified variables, for `gamma = "exact"` and the true `k`.
#'
#' @section Tuning:
#' As for [pecok()], on this estimator's partitions. Under a penalty the
#' candidate with the largest \eqn{\langle S - \Gamma, B \rangle - \kappa k} is
#' taken.
#'
#' @section Time and memory:
#' Time is of order \eqn{p^2 (n + p)}, or \eqn{p^2 (n + k)} without a
#' correction. Memory is about two p x p matrices, so about 15,000 variables
#' are the practical limit.
#'
#' @inheritParams pecok
#' @param weighted `TRUE` or `FALSE`: whether to scale each eigenvector by the
#'   root of its eigenvalue. That is not in the paper. It keeps eigenvectors of
#'   mere noise from deciding, so the covariance need not have full rank.
#' @return A [covclust_fit] of class `covclust_corrected_spectral`, with the
#'   elements of a [pecok()] fit except `sdp`.
#' @inherit cod references
#' @family estimators
#' @examples
#' set.seed(1)
#' groups <- rep(1:3, each = 10)
#' x <- matrix(rnorm(600), 200)[, groups] + rnorm(200 * 30)
#' corrected_spectral(x)
#' @export
corrected_spectral <- function(x, k = NULL, gamma = c("fast", "exact", "none"),
                               ..., adjust = NULL,
                               criterion = c("auto", "loss", "penalty", "h"),
                               weighted = FALSE,
                               kappa = NULL, holdout = NULL, splits = NULL,
                               transform = c(
                                 "none", "rank", "counts", "clr", "ordinal"
                               ),
                               na = c("fail", "omit", "impute", "pairwise"),
                               variables_in = c("columns", "rows"), unit = NULL,
                               assay = NULL, threads = NULL, progress = NULL,
                               compare = c("auto", "within", "between"),
                               features = NULL,
                               weights = NULL, samples = NULL) {
  check_dots_empty(...)
  x <- open_data(x, variables_in, features)
  settings <- c(
    corrected_settings(gamma, criterion, kappa, splits),
    input_options(x, transform, na, assay, variables_in, compare, features),
    weighted = check_flag(weighted)
  )
  runtime <- new_runtime(threads, progress)
  about <- about_samples()
  partitions <- function(w, k, runtime) {
    spectral_partitions(w, k, weighted, runtime)
  }
  problem <- corrected_problem(
    x, k, about, settings, holdout, partitions,
    "corrected_spectral",
    runtime
  )
  new_corrected_fit(
    "corrected_spectral", problem, problem$labels, problem$details, runtime
  )
}

spectral_partitions <- function(w, k, weighted, runtime) {
  vectors <- solved(
    core_leading_eigenvectors(w, max(k), runtime), "The eigenvectors"
  )
  if (weighted) {
    values <- colSums(vectors * core_product(w, vectors, runtime))
    vectors <-
      scale_columns(vectors, sqrt(pmax(values, 1e-12 * max(abs(values)))))
  }
  vapply(k, function(count) {
    run_kmeans(vectors[, seq_len(count), drop = FALSE], count, runtime)
  }, integer(nrow(w)))
}

#' @export
describe_model.covclust_corrected_spectral <- function(fit) {
  paste0(
    "G-block model by the published spectral method, with ",
    describe_correction(fit),
    if (isTRUE(fit$settings$weighted)) " and this package's own weights", "."
  )
}
