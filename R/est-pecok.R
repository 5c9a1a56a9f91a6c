#' Cluster variables by penalised convex K-means
#'
#' The PECOK estimator of Bunea et al. (2020, section 5). It fits the same
#' G-block model as [cod()], needs fewer samples where no cluster is tiny, and
#' says how close to optimal its answer is.
#'
#' @section Method:
#' K-means on variables is misled when some are noisier than others. PECOK
#' estimates each variable's noise variance \eqn{\Gamma}, and subtracts it from
#' the covariance matrix \eqn{S}. No fast method is sure to find the best
#' clusters, so it solves an easier problem, in which two variables may be
#' partly together. That is the *semi-definite program* (SDP) (5.4): maximise
#' \eqn{\langle S - \Gamma, B \rangle} over the positive semi-definite \eqn{B
#' \ge 0} with unit row sums and trace \eqn{k}. No clustering can score higher
#' than its solution.
#'
#' A quick search first finds a clustering, and tries to prove that it solves
#' the SDP. If so, it is *certified* as the best possible. If not, the SDP is
#' solved step by step, by the alternating direction method of multipliers
#' (ADMM). Its solution is turned into clusters by K-means, and the best
#' clustering seen is returned.
#'
#' A *singleton* is a variable that belongs with no other. The correction would
#' mistake its own signal for noise. So, as section 8.3 of the paper suggests,
#' singletons are picked out first: variables whose nearest scaled COD distance
#' exceeds \eqn{2 \sqrt{\log p / n}}. They get no correction, and count among
#' the `k` clusters. If over a quarter of the variables are that far from all
#' others, none is picked out.
#'
#' Theorem 5.3 of the paper gives exact recovery for `gamma = "exact"`,
#' `singletons = FALSE` and the true `k`.
#'
#' @section Tuning:
#' Without `k`, the candidates are 1 to 40, or to half the number of variables.
#' A choice near the end of that range draws a warning.
#'
#' The fit tests its model, as [cod()] does. Real data seldom pass, and the
#' paper's rules then run to the most clusters on offer. So `criterion = "auto"`
#' uses the loss, or the penalty for a covariance matrix, only if the model
#' fits or `holdout` is given. Otherwise it takes the number of clusters that
#' `covclust(x, signed = FALSE)` finds. Name a criterion to use it regardless.
#'
#' With `criterion = "loss"`, half of the samples are clustered with each `k`.
#' The other half measures how well each clustering predicts the covariances, by
#' the paper's loss (7.1). The smallest `k` that is not clearly worse than the
#' best is taken. With `"h"`, the paper's own criterion H of section 4.3 picks
#' it instead.
#'
#' With `"penalty"`, the SDP chooses the number of clusters itself, and pays
#' `kappa` for each. The samples need not be split, so this is the rule for a
#' covariance matrix. The default `kappa` is the largest eigenvalue to expect
#' from noise, \eqn{g (2 \sqrt{p / n} + p / n)}, where \eqn{g} is the 90th
#' percentile of \eqn{\Gamma}; without a correction it is larger by \eqn{g}.
#'
#' @section Time and memory:
#' A certified fit takes time of order \eqn{p^2 (n + p)}. Otherwise each of some
#' hundred iterations takes order \eqn{p^2 r}, for a solution of rank \eqn{r}.
#' The exact correction takes between \eqn{p^3} and \eqn{p^4}. Memory is about
#' three p x p matrices, or nine with ADMM. The practical limit is about 10,000
#' variables if the fit is certified and 2,000 if not.
#'
#' @inheritParams cod
#' @param k `NULL` to choose the number of clusters, a whole number to fix it,
#'   or several as candidates.
#' @param gamma A string: how to estimate the noise variances. `"exact"` is the
#'   paper's (5.6) and (5.7). `"fast"` picks the two neighbours in (5.7) by the
#'   numerator of the scaled COD distance, and is about as accurate. `"none"`
#'   makes no correction.
#' @param criterion A string: `"auto"`, `"loss"`, `"penalty"` or `"h"`. See
#'   Tuning.
#' @param singletons `TRUE` or `FALSE`: whether to pick out lone variables
#'   first. `FALSE` is the published procedure.
#' @param kappa `NULL`, or a non-negative number in the data's squared units:
#'   the penalty. Giving it selects that criterion.
#' @param tolerance A positive number: ADMM stops once it is this close to the
#'   SDP's optimum, as a share of that optimum.
#' @param max_iterations A whole number. Reaching it without converging draws a
#'   warning.
#' @param keep_matrix `TRUE` or `FALSE`: whether the fit keeps the p x p
#'   solution \eqn{B}.
#' @return A [covclust_fit] of class `covclust_pecok`. It holds `strength`,
#'   `noise_variance` and `block_covariance` as for [cod()], and
#'   * `gamma`: the correction that was subtracted.
#'   * `kappa`: the penalty, if one chose `k`.
#'   * `tuning`: `k` and `loss` for each candidate. Under a penalty, the loss is
#'     the penalty less the objective of the local search.
#'     Where `covclust()` chose the number, it has that search's `modularity`.
#'   * `sdp`, a list of
#'     * `certified`: whether the partition itself solves the SDP, to a relative
#'       error of 1e-8;
#'     * `objective`: \eqn{\langle S - \Gamma, B \rangle} for the partition, in
#'       the data's units;
#'     * `upper_bound`: a proven bound on the SDP's optimum, and so on every
#'       partition, even after an early stop;
#'     * `iterations` and `converged`;
#'     * `matrix`: \eqn{B} over the variables that vary, if it was asked for.
#' @inherit cod references
#' @seealso [corrected_spectral()] for a cheaper relaxation.
#' @family estimators
#' @examples
#' set.seed(1)
#' data <- simulate_blocks(n = 200, p = 100, k = 5)
#' fit <- pecok(data$x)
#' fit
#' str(fit$sdp)
#' @export
pecok <- function(x, k = NULL, gamma = c("fast", "exact", "none"), ...,
                  adjust = NULL,
                  criterion = c("auto", "loss", "penalty", "h"),
                  kappa = NULL, singletons = TRUE,
                  holdout = NULL, splits = NULL, tolerance = 1e-4,
                  max_iterations = 3000, keep_matrix = FALSE,
                  transform = c("none", "rank", "counts", "clr", "ordinal"),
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
    singletons = check_flag(singletons),
    tolerance = check_number(tolerance, 1e-10, 1),
    max_iterations = check_whole(max_iterations)
  )
  check_flag(keep_matrix)
  runtime <- new_runtime(threads, progress)
  about <- about_samples()
  problem <- corrected_problem(
    x, k, about, settings, holdout, local_partitions, "pecok", runtime
  )

  runtime$stage("Solving the SDP")
  if (!is.null(problem$details$kappa)) {
    problem <- solve_penalized(problem, runtime)
  }
  result <- solve_sdp(problem, runtime, keep_matrix = keep_matrix)
  details <- problem$details
  details$sdp <- report_sdp(result, problem, keep_matrix)
  new_corrected_fit("pecok", problem, result$labels, details, runtime)
}

# Ward's tree on the objective, then single moves.
local_partitions <- function(w, k, runtime) {
  tree <- build_tree(core_squared_distances(w, runtime), "ward.D", runtime)
  core_improve_partitions(w, as.matrix(stats::cutree(tree, k)), runtime)
}

solve_sdp <- function(problem, runtime, penalty = NULL, keep_matrix = FALSE) {
  settings <- problem$details$settings
  options <- c(
    settings[c("tolerance", "max_iterations")],
    list(penalty = penalty, keep_matrix = keep_matrix)
  )
  result <- core_solve_sdp(problem$w, problem$labels, options, runtime)
  if (!result$converged) {
    warn(
      "The ", if (!is.null(penalty)) "penalised ", "SDP did not converge in ",
      count_of(result$iterations, "iteration"), ". The upper bound still ",
      "holds; raise `max_iterations` to tighten it."
    )
  }
  result
}

# Replaces the local search's choice of `k` by the penalised SDP's.
solve_penalized <- function(problem, runtime) {
  details <- problem$details
  penalty <- details$kappa / problem$moments$unit^2
  labels <- solve_sdp(problem, runtime, penalty)$labels
  k <- nearest(details$settings[["k"]] %||% max(labels), max(labels))
  if (k != max(problem$labels)) {
    problem$labels <- as.vector(local_partitions(problem$w, k, runtime))
  }
  tried <- details$tuning$k
  problem$details$tuning$chosen <- tried == nearest(tried, k)
  problem
}

report_sdp <- function(result, problem, keep_matrix) {
  sdp <- result[setdiff(names(result), c("labels", "matrix"))]
  sdp$objective <- sdp$objective * problem$moments$unit^2
  sdp$upper_bound <- sdp$upper_bound * problem$moments$unit^2
  if (keep_matrix) {
    labels <- result$labels
    sdp$matrix <- if (result$certified) {
      outer(labels, labels, "==") / tabulate(labels)[labels]
    } else {
      result$matrix
    }
    variables <- problem$input$variables[problem$input$used]
    dimnames(sdp$matrix) <- list(variables, variables)
  }
  sdp
}

#' @export
describe_model.covclust_pecok <- function(fit) {
  sdp <- fit$sdp
  gap <- (sdp$upper_bound - sdp$objective) /
    max(abs(c(sdp$upper_bound, sdp$objective)))
  paste0(
    "G-block model by the published PECOK method, with ",
    describe_correction(fit),
    if (isTRUE(fit$settings$singletons) && any(tabulate(fit$labels) == 1)) {
      " and a search for singletons"
    },
    ". The partition is ",
    if (sdp$certified) {
      "certified\u00a0optimal."
    } else {
      paste0(
        "not certified: its gap to the SDP's upper bound is ",
        signif(100 * gap, 2), "%", if (!sdp$converged) ", without convergence",
        "."
      )
    }
  )
}
