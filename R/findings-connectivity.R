#' Each subject's connectivity within and between the clusters
#'
#' For each subject, donor or cohort, gives the mean correlation among the
#' members of each cluster, and between the members of each pair of clusters.
#' [test_design()] tests these with `measure = "connectivity"`.
#'
#' @details
#' Each subject is standardised by itself. Members with a negative loading are
#' reversed, and all count equally. The mean correlation `r` is put on Fisher's
#' scale, `atanh(r)`; `tanh()` turns it back. A variable that overlaps several
#' clusters counts for its strongest.
#'
#' A member that a subject lacks, or that is constant there, is left out for
#' that subject. The result is `NA` where no pair is left, and for a subject
#' with too few samples for a correlation. Imputed means would weaken the
#' correlations, so `na = "impute"` is taken as `"pairwise"`.
#'
#' @section Three forms of a study:
#' These give the same results.
#' * A list with the data of each subject, in any form of [covclust-input].
#' * A list of their correlation or covariance matrices, or an array of
#'   variables x variables x subjects.
#' * All their samples in one table, with the subject of each in `unit`.
#'
#' An element of a list may be a function without arguments that loads one
#' subject. Only one subject is then in memory at a time. If the package
#' future.apply is installed, the subjects are read wherever `future::plan()`
#' sends them. A function must then carry all that it needs in its own
#' environment.
#'
#' @param fit A `covclust_fit` of variables.
#' @param x The subjects' data; see "Three forms of a study".
#' @param unit For stacked samples, the subject of each, as in [covclust-input].
#'   By default the units of the fit. Without any, `x` is one subject.
#' @param adjust `NULL`, or covariates of the samples that are regressed out
#'   within each subject, such as head movements. For a list, they are the names
#'   of columns that all its elements have, or a list with the values of each.
#' @inheritParams predict.covclust_variables
#' @inheritParams covclust-input
#' @return An array of clusters x clusters x subjects, of class
#'   `covclust_connectivity`. Each subject's matrix is symmetric, with the
#'   values within clusters on its diagonal. `print()` and
#'   [plot()][plot-subjects] show the mean over the subjects, or over those that
#'   you pick with `[, , patients]`. `tidy()` gives a table with a row for each
#'   `unit` and pair of clusters.
#' @examples
#' set.seed(1)
#' x <- simulate_blocks(n = 600, p = 30, k = 3)$x
#' scans <- split.data.frame(x, rep(1:10, each = 60))
#' connectivity <- cluster_connectivity(covclust(scans), scans)
#' connectivity
#' connectivity[1, 2, ]
#' @concept functional connectivity
#' @concept fMRI
#' @concept findings
#' @export
cluster_connectivity <- function(fit, x, ..., unit = NULL, adjust = NULL,
                                 na = NULL, assay = NULL, variables_in = NULL,
                                 threads = NULL, progress = NULL) {
  check_dots_empty(...)
  runtime <- new_runtime(threads, progress)
  subjects <- read_each_unit(fit, x, reading_arguments())
  structure(
    subject_connectivity(subjects, runtime)$values,
    class = c("covclust_connectivity", "array")
  )
}

check_subject_fit <- function(fit) {
  check_has_variables(fit, "A look at each subject")
  if (fit$k == 0) abort("size", "The fit has no clusters.")
}

# As read_subjects(), with one part for each unit.
read_each_unit <- function(fit, x, told) {
  check_subject_fit(fit)
  x <- if (!missing(x)) as_subject_list(x)
  if (is_cohort_list(x) && !is.null(told$unit)) {
    abort(
      "argument", "`unit` is for stacked samples. In a list, each data set is ",
      "a unit already."
    )
  }
  read_subjects(fit, x, "x", told)
}

# As map_subjects(), with the `values` as one array.
subject_connectivity <- function(subjects, runtime) {
  fit <- subjects$fit
  check_memory(
    3 * fit$k^2 * length(subjects$parts), "Connectivity of so many clusters",
    "Use a broader level of the fit."
  )
  signs <- sign(member_weights(fit, names(fit$labels)))
  found <- map_subjects(
    subjects, mean_correlations, fit$labels, signs, fit$k,
    runtime = runtime
  )
  r <- unlist(lapply(unname(found$values), `%||%`, rep(NA_real_, fit$k^2)))
  titles <- cluster_titles(fit)
  found$values <- array(
    atanh(pmin(pmax(r, -most_correlation), most_correlation)),
    c(fit$k, fit$k, length(subjects$parts)),
    list(titles, titles, names(subjects$parts))
  )
  found
}

# Copies of one variable would be infinite on Fisher's scale.
most_correlation <- 1 - 1e-9

# Over the pairs of different `members`, within and between all the clusters.
# Pairs count by the product of their `weights`, which go with all the `labels`.
mean_correlations <- function(samples, members, labels, weights, k, runtime) {
  weights <- weights[match(members, names(labels))]
  labels <- unname(labels[members])
  membership <- list(labels = match(labels, sort(unique(labels))))
  membership$weights <- weights
  own <- diag(cluster_totals(weights^2, labels), max(membership$labels))
  sums <- core_cluster_gram(samples, membership, runtime) - own
  pairs <- tcrossprod(cluster_totals(abs(weights), labels)) - own
  places <- match(seq_len(k), sort(unique(labels)))
  replace(sums / pairs, pairs <= 0, NA)[places, places, drop = FALSE]
}

#' @export
print.covclust_connectivity <- function(x, ...) {
  shown <- seq_len(min(nrow(x), 10))
  cat_wrapped(
    "Connectivity of ", count_of(nrow(x), "cluster"), " in ",
    count_of(dim(x)[3], "unit"), ", on Fisher's scale. The mean",
    if (nrow(x) > length(shown)) paste(" of the first", length(shown)), ":"
  )
  means <- mean_connectivity(x)[shown, shown, drop = FALSE]
  dimnames(means) <- list(display_names(rownames(means), 20), shown)
  print(round(means, 2))
  invisible(x)
}

#' @export
`[.covclust_connectivity` <- function(x, ...) {
  part <- NextMethod()
  whole <- length(dim(part)) == 3 && identical(rownames(part), colnames(part))
  if (whole) structure(part, class = class(x)) else part
}

#' @export
tidy.covclust_connectivity <- function(x, ...) {
  pairs <- cluster_pairs(nrow(x))
  data.frame(
    unit = rep(dimnames(x)[[3]], each = nrow(pairs)),
    lapply(pairs, function(places) rep(rownames(x)[places], dim(x)[3])),
    connectivity = c(t(pair_values(x)))
  )
}

# Each pair of `k` clusters once, and each cluster with itself.
cluster_pairs <- function(k) {
  data.frame(cluster = rep(seq_len(k), k:1), other = sequence(k:1, seq_len(k)))
}

# Subjects x those pairs, from an array of connectivity.
pair_values <- function(x) {
  t(matrix(x, nrow(x)^2)[lower.tri(diag(nrow(x)), TRUE), , drop = FALSE])
}

mean_connectivity <- function(x) rowMeans(unclass(x), TRUE, dims = 2)
