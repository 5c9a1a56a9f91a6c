#' How stable are the clusters?
#'
#' Refits the same estimator, with the same settings, to random subsets of the
#' samples, and sees how well each cluster comes back.
#'
#' @details
#' Each cluster is matched with the refitted cluster that has the largest
#' Jaccard index with it: the size of their intersection over that of their
#' union. Following Hennig (2007), a mean above about 0.75 marks a stable
#' cluster, and one below 0.5 a cluster that dissolves.
#'
#' Samples are drawn without replacement, since a repeated sample would leak
#' into held-out tuning. With `unit`, whole units are drawn, and compared as in
#' the fit. A time series is not allowed for, and draws a message. A fixed
#' threshold is widened to suit the smaller sample.
#'
#' From a list of four or more subjects or cohorts, whole ones are drawn. A
#' consensus of two or three is not refitted.
#'
#' A refit may have several levels (see [cluster_levels()]). The one with the
#' same name as the fit's is used.
#'
#' If the package future.apply is installed, the refits follow `future::plan()`,
#' with one thread each. Results for a seed are the same under every plan.
#'
#' @inheritParams associate_traits
#' @inheritParams covclust-input
#' @param x The fitted data. One covariance matrix has no samples to draw, but a
#'   list of subjects' matrices serves for a fit of [covclust()].
#' @param times A whole number: how many refits.
#' @param fraction A number from 0 to 1: the share of samples in each. Large
#'   shares overlap so much that even chance clusters come back.
#' @return A data frame of class `covclust_stability`, with a row for each
#'   cluster: its `size`, its mean Jaccard index `stability`, and the share of
#'   refits in which that was at least 0.75, `recovered`. For an array there is
#'   also the `mode`. `plot()` draws it.
#'
#'   Its attribute `variables` is a data frame with each member's `confidence`:
#'   the share of refits in which it was in its cluster's match. The attribute
#'   `refits` has the number of clusters `k` of each refit, and `print()` gives
#'   their range. Fewer samples mostly show fewer clusters.
#' @references Hennig, C. (2007). Cluster-wise assessment of cluster stability.
#'   *Computational Statistics & Data Analysis* 52(1), 258-271.
#' @examples
#' set.seed(1)
#' x <- simulate_blocks(n = 100, p = 40, k = 4)$x
#' stability <- cluster_stability(covclust(x), x, times = 10)
#' stability
#' head(attr(stability, "variables"))
#' plot(stability)
#' @concept findings
#' @export
cluster_stability <- function(fit, x, times = 50, ..., fraction = 0.5,
                              adjust = NULL, unit = NULL, na = NULL,
                              assay = NULL, variables_in = NULL,
                              threads = NULL, progress = NULL) {
  check_dots_empty(...)
  check_has_samples(fit, "Stability is measured over subsets of samples")
  times <- check_whole(times)
  fraction <- check_number(fraction, 0, 1)
  runtime <- new_runtime(threads, progress)
  x <- if (!missing(x)) with_paths_listed(x)
  resample <- if (is_consensus(fit) || is_cohort_list(x)) {
    subject_refits
  } else {
    sample_refits
  }
  refits <- resample(fit, x, reading_arguments(), times, fraction, runtime)
  views <- if (inherits(fit, "covclust_array")) mode_views(fit) else list(fit)
  matches <- lapply(seq_along(views), function(mode) {
    sets <- lapply(refits, `[[`, mode)
    counts <- data.frame(refit = seq_along(sets), k = lengths(sets))
    c(match_refits(member_table(views[[mode]]), sets), list(refits = counts))
  })
  stacked <- function(part) {
    by_mode(fit, function(view) matches[[view$index %||% 1]][[part]])
  }
  structure(
    stacked("clusters"),
    variables = stacked("variables"), refits = stacked("refits"),
    clustering = clustering_of(fit),
    class = c("covclust_stability", "data.frame")
  )
}

#' @export
print.covclust_stability <- function(x, ...) {
  NextMethod()
  refits <- attr(x, "refits")
  modes <- if (!is.null(refits)) split(refits, refits$mode %||% 1)
  for (rows in modes) {
    cat_wrapped(
      "The refits had ", paste(unique(range(rows$k)), collapse = " to "),
      " clusters", if (!is.null(rows$mode)) paste(" in", rows$mode[1]),
      ", with a median of ", stats::median(rows$k), "."
    )
  }
  invisible(x)
}

# For each refit and each mode, the sets of its clusters.
sample_refits <- function(fit, x, reading, times, fraction, runtime) {
  data <- resampling_data(fit, x, reading, runtime)
  caution_other_data(nrow(data$values) - sum(data$weights == 0), fit)
  data$draws <- data$units %||% seq_len(nrow(data$values))
  drawn <- floor(fraction * max(data$draws))
  size <- sum(sort(tabulate(data$draws))[seq_len(drawn)])
  if (size < min_split_samples) {
    abort(
      "size", "A `fraction` of ", fraction, " leaves ",
      count_of(size, "sample"), "; refits need at least ", min_split_samples,
      "."
    )
  }
  if (!anyDuplicated(data$units)) {
    caution_serial(
      as.matrix(data$values[, spread_places(ncol(data$values), 100)]),
      "Random subsets do not allow for that, so the clusters look too stable."
    )
  }
  map_tasks(
    rep(drawn, times), refit_subset,
    data = data, plan = refit_plan(fit, data, fraction),
    label = "Refit", runtime = runtime
  )
}

caution_other_data <- function(n, fit) {
  if (n != fit$n) {
    warn(
      "`x` has ", count_of(n, "sample"), ", but the fit had ",
      big_number(fit$n), ". For other data, use `cluster_preservation()`."
    )
  }
}

# The same for subsets of the subjects, which are read only once.
subject_refits <- function(fit, x, reading, times, fraction, runtime) {
  subjects <- resampling_subjects(fit, x, reading, runtime)
  caution_other_data(sum(vapply(subjects, `[[`, numeric(1), "n")), fit)
  drawn <- floor(fraction * length(subjects))
  if (drawn < 2) {
    abort(
      "size", "A `fraction` of ", fraction, " leaves ",
      count_of(drawn, "subject"), "; refits need at least 2."
    )
  }
  map_tasks(
    rep(drawn, times), refit_subjects,
    subjects = subjects, settings = fit$settings, level = shown_name(fit),
    label = "Refit", runtime = runtime
  )
}

refit_subjects <- function(drawn, subjects, settings, level, threads) {
  runtime <- new_runtime(threads, FALSE)
  some <- subjects[sort(sample.int(length(subjects), drawn))]
  fit <- without_remarks(
    factor_fit(pooled_input(some, settings, runtime), settings, runtime)
  )
  list(cluster_sets(at_level(fit, level)))
}

# For each mode, the sets of a refit to so many `drawn` samples or units.
refit_subset <- function(drawn, data, plan, threads) {
  rows <- which(data$draws %in% sample.int(max(data$draws), drawn))
  fit <- refit_rows(rows, data, plan, threads)
  lapply(if (is.null(data$shape)) list(fit) else mode_views(fit), cluster_sets)
}

match_refits <- function(members, refits) {
  sizes <- tabulate(members$cluster, max(members$cluster, 0))
  matches <- lapply(refits, best_matches, members, sizes)
  mean_of <- function(f) Reduce(`+`, lapply(matches, f)) / length(matches)
  list(
    clusters = data.frame(
      cluster = seq_along(sizes), size = sizes,
      stability = mean_of(function(m) m$jaccard),
      recovered = mean_of(function(m) m$jaccard >= 0.75)
    ),
    variables = data.frame(
      members[c("cluster", "variable")],
      confidence = mean_of(function(m) m$kept)
    )
  )
}

# Each cluster's best Jaccard index with the `sets`, and whether each member is
# in that set.
best_matches <- function(sets, members, sizes) {
  found <- data.frame(
    variable = as.character(unlist(sets)),
    set = rep(seq_along(sets), lengths(sets))
  )
  shared <- merge(
    cbind(members, row = seq_len(nrow(members))), found,
    by = "variable"
  )
  jaccard <- best <- numeric(length(sizes))
  if (nrow(shared) > 0) {
    cells <- cross_counts(shared$cluster, shared$set)
    index <-
      cells$count / (sizes[cells$a] + lengths(sets)[cells$b] - cells$count)
    rising <- order(index)
    jaccard[cells$a[rising]] <- index[rising]
    best[cells$a[rising]] <- cells$b[rising]
  }
  kept <- shared$row[shared$set == best[shared$cluster]]
  list(jaccard = jaccard, kept = seq_len(nrow(members)) %in% kept)
}
