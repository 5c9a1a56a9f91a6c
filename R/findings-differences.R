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
#' A message names any covariate that cannot be told apart from the groups. For
#' units that only partly overlap, use [test_design()].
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
#' @concept findings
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
  data <- lapply(list(a = a, b = b), as_subject_list)
  parts <- list_parts(data, "", list(adjust = adjust, unit = unit))
  groups <- read_groups(fit, parts, reading_arguments(), runtime)
  shared <- Reduce(intersect, lapply(groups, used_variables))
  counts <- tabulate(fit$labels[shared], fit$k)
  tested <- which(counts >= 2)
  result <- data.frame(cluster = seq_len(fit$k), shared = counts)
  columns <- c("cohesion_a", "cohesion_b", "difference", "p_value")
  result[columns] <- list(rep(NA_real_, fit$k))
  if (length(tested) > 0) {
    result[tested, columns] <- if (is.null(groups$a$cohesion)) {
      shared <- shared[fit$labels[shared] %in% tested]
      membership <- list(
        labels = match(fit$labels[shared], tested),
        weights = member_weights(fit, shared)
      )
      compare_cohesion(sample_sides(groups, shared, membership), times, runtime)
    } else {
      compare_subjects(groups, tested, times, runtime)
    }
  }
  result$p_adjusted <- stats::p.adjust(result$p_value, "BH")
  with_names(result, fit)
}
