#' Do the clusters hold in other data?
#'
#' Measures how tightly each cluster's members go together in a second data set,
#' against random sets of as many variables.
#'
#' @details
#' A cluster's `density` is the mean correlation of its members in `newdata`,
#' with each pair signed and weighted by the members' fitted strengths. For a
#' network it is the weighted share of pairs that are joined. Its null
#' distribution comes from shuffling which variable is which, as for the module
#' preservation statistics of Langfelder et al. (2011); by their rule of thumb,
#' a `z` above 10 is strong evidence and one below 2 is none. A `z` also grows
#' with the cluster's size.
#'
#' Shuffling variables leaves the samples as they are, so the test holds for
#' time series and missing values too. Units are compared as in the fit.
#'
#' Only the variables that vary in both data sets are used. A [love()] variable
#' counts for its strongest cluster. Shuffling cannot test a cluster that holds
#' nearly all the variables.
#'
#' @inheritParams hub_variables
#' @inheritParams associate_traits
#' @inheritParams covclust-input
#' @param newdata Data of any kind that the fit's estimator takes.
#' @param times A whole number: how many shuffles.
#' @param adjust `NULL`, or covariates to regress out of `newdata`, as in
#'   [covclust-input]. They need not be the fit's. By default those of an
#'   adjusted fit are used, if the data's own annotation has them.
#' @param na A string, as in [covclust-input]. By default the fit's own choice.
#' @return A data frame of class `covclust_preservation`, with a row for each
#'   cluster: its `size`, how many members are `shared`, the `density`, its `z`
#'   score, the permutation `p_value`, and `p_adjusted` by Benjamini and
#'   Hochberg's method. Clusters with fewer than two shared members have `NA`s.
#'   `plot()` draws it.
#' @references Langfelder, P., Luo, R., Oldham, M. C. and Horvath, S. (2011). Is
#'   my network module preserved and reproducible? *PLoS Computational Biology*
#'   7(1), e1001057.
#' @examples
#' set.seed(1)
#' x <- simulate_blocks(n = 200, p = 60, k = 4)$x
#' cluster_preservation(covclust(x[1:100, ]), x[101:200, 1:50])
#' @concept findings
#' @export
cluster_preservation <- function(fit, newdata, times = 1000, ..., mode = NULL,
                                 adjust = NULL, unit = NULL, na = NULL,
                                 assay = NULL, variables_in = NULL,
                                 threads = NULL, progress = NULL) {
  check_dots_empty(...)
  reading <- reading_arguments()
  view <- one_clustering(fit, mode)
  times <- check_whole(times, 2)
  if (missing(newdata)) {
    abort("argument", "`newdata` is missing: pass the other data set.")
  }
  runtime <- new_runtime(threads, progress)
  other <- read_cohort(fit, view, newdata, reading, runtime)
  known <- fit$recipe$variables
  if (!is.character(known)) known <- names(view$labels)[view$labels > 0]
  shared <- intersect(known, other$variables)
  check_shared(shared, other$variables)
  counts <- tabulate(view$labels[shared], view$k)
  tested <- which(counts >= 2)
  labels <- match(view$labels[shared], tested, 0L)
  weights <- member_weights(view, shared)
  pairs <- pair_weights(weights, labels)
  density <- function(places) {
    empty <- integer(length(other$variables))
    moved <- function(x) replace(empty, places, x)
    other$pair_sums(moved(labels), moved(weights)) / pairs
  }
  places <- match(shared, other$variables)
  null <- vapply(seq_len(times), function(i) {
    runtime$stage(paste("Shuffle", i, "of", times))
    density(places[sample.int(length(places))])
  }, numeric(length(tested)))
  tests <- permutation_tests(
    density(places), matrix(null, length(tested), times)
  )
  structure(
    with_names(data.frame(
      cluster = seq_len(view$k), size = tabulate(view$labels, view$k),
      shared = counts,
      lapply(tests, `[`, match(seq_len(view$k), tested))
    ), view),
    clustering = clustering_of(fit),
    class = c("covclust_preservation", "data.frame")
  )
}

permutation_tests <- function(observed, null) {
  spread <- sqrt(rowSums((null - rowMeans(null))^2) / (ncol(null) - 1))
  p_value <- (1 + rowSums(null >= observed - 1e-12)) / (ncol(null) + 1)
  list(
    density = observed,
    z = (observed - rowMeans(null)) / replace(spread, spread < 1e-12, NA),
    p_value = p_value, p_adjusted = stats::p.adjust(p_value, "BH")
  )
}
