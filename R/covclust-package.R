#' @details
#' Start with [covclust()] and `vignette("covclust")`, which also says when to
#' use [cod()], [pecok()], [love()], [cod_array()] or [pabm()]. The estimators
#' of variable clusters read the same kinds of data (see [covclust-input]), and
#' all return the same kind of result (see [covclust_fit]).
#'
#' @section What to do with a fit:
#' * Name things: [name_clusters()], [name_variables()], [flip_clusters()].
#' * Look inside: [hub_variables()], [cluster_membership()], [item_table()],
#'   [cluster_correlations()], [cluster_network()], [sample_quality()].
#' * Test: [associate_traits()], [associate_variables()], [test_design()],
#'   [enrich_clusters()], [regress_outcome()], [cross_validate()].
#' * Compare: [cluster_stability()], [cluster_preservation()],
#'   [cluster_differences()], [cluster_connectivity()], [individual_clusters()].
#' * Export: [write_report()], [write_gmt()], [scoring_keys()], [as_lavaan()].
#'
#' @section Options:
#' * `covclust.threads`: the default number of threads, 2 unless set.
#' * `covclust.progress`: whether long jobs show a progress bar. By default they
#'   do in interactive use, and never under knitr.
#' * `covclust.max_memory`: the most bytes that a job may be expected to need.
#'   A larger job stops at once with an error. The default is the memory that
#'   the machine has, or what Linux allows the process if that is less.
#'
#' @section Conditions:
#' Errors have class `covclust_error` and one of the subclasses
#' `covclust_error_argument`, `covclust_error_type`, `covclust_error_missing`,
#' `covclust_error_infinite`, `covclust_error_size`, `covclust_error_names`,
#' `covclust_error_memory`, `covclust_error_worker` and
#' `covclust_error_unsupported`. Warnings have class `covclust_warning`, and
#' messages `covclust_message`.
#'
#' An argument of another `method` than the one chosen is an error. One that the
#' rest of the call leaves without effect, such as `splits` at a fixed
#' threshold, draws a warning.
#'
#' @aliases NULL covclust-package
#' @keywords internal
#' @importFrom Rcpp sourceCpp
#' @useDynLib covclust, .registration = TRUE
"_PACKAGE"
