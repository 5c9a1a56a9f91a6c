#' Which clusters hold together more in one group than in another?
#'
#' Compares each cluster's *cohesion*, the mean correlation of its members,
#' between two groups of samples, such as patients and controls.
#'
#' @details
#' Each group is standardised by itself, so differences in the variables' means
#' and spreads play no part; [associate_traits()] tests the means. Pairs of
#' members are signed and weighted by their fitted strengths. The p-value comes
#' from shuffling the samples' contributions between the groups, with a t
#' statistic that lets the groups differ in their precision. Missing values are
#' allowed for, so that a group with more of them is not less cohesive.
#'
#' With `unit`, whole units are shuffled. If both groups have the same seven or
#' more units, as before and after a treatment, each unit's two parts are
#' swapped instead. A time series is not allowed for, and draws a message. `a`
#' and `b` may also be lists of subjects, as for [cluster_connectivity()]. Each
#' subject is then a unit, and subjects of the same name are the same unit.
#'
#' A covariate in `adjust` may be fixed for each unit, as is a subject's age or
#' mean head motion. The `difference` and its p-value then come from a linear
#' model of the units' cohesion, as in [test_design()], and nothing is shuffled.
#' A message names any covariate that cannot be told apart from the groups.
#'
#' Fit the clusters to both groups together, or to other data. Clusters hold
#' together best in the data in which they were found, so a fit to one of the
#' two groups is refused. The function cannot tell if a fit used only a part of
#' one group, or one group and further data; its p-values would then be too
#' small.
#'
#' @param fit A `covclust_fit` of variables.
#' @param a,b The data of the two groups, as for
#'   [predict()][predict.covclust_variables]; or two lists of subjects.
#' @param times A whole number: how many shuffles.
#' @param adjust,unit `NULL`, or as in [covclust-input]: names of columns that
#'   both groups have, or a list with the values of each. By default the fit's.
#'   For lists of subjects, the values are one for each subject.
#' @inheritParams predict.covclust_variables
#' @inheritParams covclust-input
#' @return A data frame with a row for each cluster: the number of members
#'   `shared` by both groups, `cohesion_a`, `cohesion_b`, their `difference`
#'   (`a` less `b`), the two-sided `p_value`, and `p_adjusted` by Benjamini and
#'   Hochberg's method. Clusters with fewer than two shared members have `NA`s.
#' @examples
#' set.seed(1)
#' a <- simulate_blocks(n = 100, p = 30, k = 3)$x
#' b <- a[sample(100), ] + rnorm(3000, sd = 0.3)
#' b[, 1:10] <- rnorm(1000)
#' cluster_differences(covclust(rbind(a, b)), a, b, times = 999)
#' @family findings
#' @export
cluster_differences <- function(fit, a, b, ..., times = 9999, adjust = NULL,
                                unit = NULL, na = NULL, assay = NULL,
                                variables_in = NULL, threads = NULL) {
  check_dots_empty(...)
  check_has_variables(fit, "A comparison of groups")
  if (missing(a) || missing(b)) {
    abort("argument", "`a` and `b` are needed: the data of the two groups.")
  }
  times <- check_whole(times)
  runtime <- new_runtime(threads, FALSE)
  data <- list(a = a, b = b)
  adjust <- per_cohort(adjust, data, "adjust")
  unit <- per_cohort(unit, data, "unit")
  reading <- reading_arguments()
  listed <- vapply(data, is_cohort_list, NA)
  if (listed[1] != listed[2]) {
    abort("type", "`a` and `b` must both be lists of subjects, or neither.")
  }
  groups <- list()
  for (i in seq_along(data)) {
    reading[c("adjust", "unit")] <- list(adjust[[i]], unit[[i]])
    arg <- names(data)[i]
    compared <- groups$a$samples$compared
    groups[[arg]] <- if (listed[i]) {
      listed_group(data[[i]], arg, fit, reading, runtime)
    } else {
      read_group(data[[i]], arg, fit, reading, compared, runtime)
    }
  }

  shared <- Reduce(intersect, lapply(groups, used_variables))
  counts <- tabulate(fit$labels[shared], fit$k)
  tested <- which(counts >= 2)
  result <- data.frame(cluster = seq_len(fit$k), shared = counts)
  columns <- c("cohesion_a", "cohesion_b", "difference", "p_value")
  result[columns] <- list(rep(NA_real_, fit$k))
  if (length(tested) > 0) {
    shared <- shared[fit$labels[shared] %in% tested]
    membership <- list(
      labels = match(fit$labels[shared], tested),
      weights = member_weights(fit, shared)
    )
    sides <- if (listed[1]) {
      lapply(groups, listed_cohesion, tested)
    } else {
      group_cohesion(groups, shared, membership)
    }
    result[tested, columns] <- compare_cohesion(sides, times, runtime)
  }
  result$p_adjusted <- stats::p.adjust(result$p_value, "BH")
  with_cluster_names(result, fit)
}

# The members that most of the subjects have, and each subject's `cohesion`.
listed_group <- function(x, arg, fit, reading, runtime) {
  subjects <- read_subjects(fit, x, arg, reading)
  weights <- member_weights(fit, names(fit$labels))
  found <- map_subjects(
    subjects, subject_cohesion, fit$labels, weights, fit$k,
    runtime = runtime
  )
  seen <- lengths(found$values) > 0
  each <- function(name) lapply(found$values[seen], `[[`, name)
  counts <- tabulate(
    match(unlist(each("members")), names(fit$labels)), length(fit$labels)
  )
  table <- found$table
  if (identical(fit[["cohorts"]], part_names(x, "cohort_")) &&
    sum(found$degrees) + length(x) == fit$n) {
    abort_fitted_group(arg)
  }
  list(
    variables = names(fit$labels), used = counts >= max(quorum(sum(seen)), 1),
    cohesion = do.call(rbind, unname(each("cohesion"))),
    degrees = found$degrees[seen],
    units = (table$unit_names[row_units(table)] %||% table$samples)[seen],
    covariates = table$covariates[seen, , drop = FALSE]
  )
}

subject_cohesion <- function(samples, members, ..., runtime) {
  r <- mean_correlations(samples, members, ..., runtime = runtime)
  list(members = members, cohesion = diag(r))
}

# Adds the `units` of the group's rows by name, if they are known. The second
# group is `compared` as the first was.
read_group <- function(x, arg, fit, reading, compared, runtime) {
  table <- later_table(read_later(fit, x, arg, reading), afresh = TRUE)
  check_has_units(table)
  if (!is.null(compared)) table$recipe$units$compared <- compared
  group <- own_scale_input(table, shared_variables(table), runtime, FALSE)
  codes <- table[["units"]][group$rows]
  if (identical(group$samples$compared, "between")) codes <- unique(codes)
  group$units <- table$unit_names[codes] %||% codes
  if (identical(group$samples$compared, "within")) {
    # The samples of a unit have lost all trace of what is fixed within it.
    covariates <- table$covariates[match(group$rows, table$rows), , drop = FALSE]
    group$covariates <- Filter(\(x) follows(x, codes), covariates)
  }
  if (is.null(codes)) {
    group$units <- NULL
    caution_serial(
      checked_part(group$samples),
      "Shuffling does not allow for that, so the p-values are too small."
    )
  }
  check_not_fitted(group, fit, arg)
}

# The fitted samples have the fitted means, which no others of their number do.
check_not_fitted <- function(group, fit, arg) {
  places <- match(group$recipe$variables, fit$recipe$variables)
  scales <- group$recipe$scale / fit$recipe$scale[places] - 1
  shifts <-
    (group$recipe$center - fit$recipe$center[places]) / group$recipe$scale
  same <- mean(c(scales, shifts)^2) < 0.01 / group$n
  if (!is.null(fit$recipe$knots) && !is.null(group$recipe$knots)) {
    # Normal scores all have the same means, so their quantiles decide.
    quantiles <- fit$recipe$knots$values[, places]
    same <- isTRUE(all.equal(group$recipe$knots$values, quantiles))
  }
  if (group$n == fit$n && same && !is_consensus(fit)) {
    abort_fitted_group(arg)
  }
  group
}

abort_fitted_group <- function(arg) {
  abort(
    "unsupported", "The clusters seem to have been fitted to `", arg,
    "` alone, so they would hold together better there by chance. Fit them ",
    "to both groups together, or to other data."
  )
}
