#' Test a study's design on each cluster
#'
#' Fits one linear model to each cluster's score, from a formula that may have
#' interactions. It answers questions such as "does the drug change the response
#' to the virus?", with an effect and its interval. `by` asks the question again
#' within each cell type or tissue. With many subjects, it can also test the
#' connectivity within and between the clusters.
#'
#' @details
#' The terms are those of [stats::lm()], and without `unit` so are the results.
#' A factor is compared with its first level, and text with the level that is
#' first in the alphabet. Beside an interaction, a factor's own term is its
#' effect at the first level of the other, or where a number is 0. An effect is
#' in the units of the score. Those of [covclust()] have a standard deviation of
#' about 1; those of the other estimators keep the units of the data.
#'
#' Samples that lack a variable of the design are left out. If the fit was
#' adjusted, its covariates are in the model too. A message names the terms that
#' the data cannot tell apart from others, and they have `NA`s. A group of `by`
#' that lacks the first level of a factor has the next in its place.
#'
#' @section Samples in units:
#' With `unit`, the donors or subjects are the replicates.
#' 1. Each unit gives its own level, and its own estimate of each term that
#'    varies within it. A unit that lacks some conditions gives what it can.
#' 2. These are combined over the units. A unit with more samples counts for
#'    more, but only up to a point, since units differ in their response.
#' 3. The error comes from how the units scatter around that.
#'
#' In a balanced design this is the analysis of variance with error strata, as
#' from `aov(score ~ a * b + Error(unit / (a * b)))`. Otherwise the degrees of
#' freedom are those of Bell and McCaffrey (2002), and need not be whole.
#' [associate_traits()] says when p-values are too small; the same holds here.
#'
#' @section Connectivity:
#' `measure = "connectivity"` fits the model to each subject's values from
#' [cluster_connectivity()], for every pair of clusters and within each. The
#' subjects are the replicates, and effects are on Fisher's scale. Put a
#' confounder such as mean head motion in the formula: `~ diagnosis + motion`.
#'
#' `x` may then be a list of subjects, and `samples` has a row for each element.
#' If some subjects have several scans, `unit` says whose each scan is.
#'
#' For stacked samples, `samples` has a row for each sample or for each unit. If
#' a unit's samples differ in the design, as task and rest do, each part gets
#' its own connectivity, and the parts are compared within the unit.
#'
#' Scans are often centred for each subject. Their *scores* then leave nothing
#' to test between subjects, and a warning says so.
#'
#' @inheritParams associate_traits
#' @inheritParams covclust-input
#' @param x The data, as for [predict()][predict.covclust_variables]. For
#'   connectivity, the subjects in any form of [cluster_connectivity()].
#' @param measure A string: whether to test each cluster's `"score"`, or the
#'   `"connectivity"` of each pair.
#' @param design A formula with no left side, such as `~ virus * drug + sex`. It
#'   names columns of `samples`, of `colData(x)` or `pData(x)`, or of a data
#'   frame `x`.
#' @param by `NULL`, or the group of each sample, such as its cell type, within
#'   which the model is fitted. It is one column, in the forms of `adjust`.
#' @return A data frame with a row for each `cluster` and `term`, and with `by`
#'   for each `stratum`: the `estimate`, its `std_error`, the 95% interval from
#'   `conf_low` to `conf_high`, `df`, `p_value` and `p_adjusted`. `reference`
#'   names the levels that a term is compared with. The intercept is left out,
#'   and one adjustment covers all the rows. For connectivity there is a row for
#'   each pair, with the second cluster in `other`; the two are equal for the
#'   connectivity within a cluster. [plot()][plot-design] draws the result.
#' @references Bell, R. M. and McCaffrey, D. F. (2002). Bias reduction in
#'   standard errors for linear regression with multi-stage samples. *Survey
#'   Methodology* 28(2), 169-181.
#' @examples
#' set.seed(1)
#' sheet <- expand.grid(
#'   virus = c("none", "flu"), drug = c("none", "steroid"), donor = 1:10
#' )
#' response <- with(sheet, 2 * (virus == "flu") * (drug == "none"))
#' factors <- cbind(response, 0) + matrix(rnorm(80), 40)
#' x <- factors[, rep(1:2, each = 8)] + rnorm(40 * 16, sd = 0.6)
#' colnames(x) <- paste0("gene", 1:16)
#' test_design(covclust(x), x, ~ virus * drug, unit = "donor", samples = sheet)
#' @concept interaction
#' @concept repeated measures
#' @concept findings
#' @export
test_design <- function(fit, x, design, ..., unit = NULL, by = NULL,
                        samples = NULL, measure = c("score", "connectivity"),
                        correction = "BH", adjust = NULL, na = NULL,
                        assay = NULL, variables_in = NULL, threads = NULL,
                        progress = NULL) {
  check_dots_empty(...)
  check_has_samples(fit, "A design is of samples")
  check_has_clusters(fit)
  correction <- check_choice(correction, stats::p.adjust.methods)
  runtime <- new_runtime(threads, progress)
  if (missing(design)) abort("argument", "`design` is missing.")
  measured <- switch(check_choice(measure),
    score = measured_scores(fit, x, reading_arguments()),
    connectivity =
      measured_connectivity(fit, x, reading_arguments(), design, by, runtime)
  )
  table <- measured$table
  model <- read_design(design, table)
  units <- row_units(table) %||% seq_along(table$rows)
  groups <- design_groups(measured, model, read_strata(by, table))
  tables <- lapply(groups, stratum_table, measured, model, units)
  report_untested(tables, !is.null(by))
  result <- structure(do.call(rbind, unname(tables)), absent = NULL)
  result$p_adjusted <- stats::p.adjust(result$p_value, correction)
  result <- result[c(setdiff(names(result), "reference"), "reference")]
  if (!is.null(by)) {
    stratum <- rep(names(groups), vapply(tables, nrow, integer(1)))
    keys <- seq_along(measured$keys)
    result <- cbind(result[keys], stratum, result[-keys])
  }
  if (!is.null(measured$later)) {
    attr(result, "cautions") <- caution_tests(
      measured$later, measured$values, model$frame, model$controls, table
    )
  }
  attr(result, "correction") <- correction
  attr(result, "design") <- list(
    formula = deparse1(design), variables = names(model$frame),
    in_units = anyDuplicated(units) > 0
  )
  with_clustering(result, fit, "covclust_design")
}

# What is tested: the `values`, with a row for each of the `table` and a column
# for each row of the `keys`, and a `noun` for a row.
measured_scores <- function(fit, x, told) {
  later <- read_later(fit, x, "x", told)
  scored <- score_samples(later)
  list(
    values = scored$scores, table = scored$table, later = later,
    keys = data.frame(cluster = tested_clusters(fit)), noun = "sample"
  )
}

# A stacked unit has a row for each condition of the design that it was in.
measured_connectivity <- function(fit, x, told, design, by, runtime) {
  check_subject_fit(fit)
  subjects <- read_subjects(fit, x, "x", told, function(table) {
    needs_units(table)
    c(design_frame(design, table), by = if (!is.null(by)) {
      list(read_strata(by, table))
    })
  })
  # A faulty design should not have to wait until all the subjects are read.
  suppressMessages(read_design(design, subjects$table))
  found <- subject_connectivity(subjects, runtime)
  keys <- cluster_pairs(fit$k)
  keys$other_name <- fit[["cluster_names"]][keys$other]
  list(
    values = pair_values(found$values), table = found$table, keys = keys,
    noun = "data set"
  )
}

read_strata <- function(by, table) {
  if (!is.null(by)) as_categories(read_one_column(by, table, "by")[[1]])
}

# The rows of each stratum that have all that the model needs.
design_groups <- function(measured, model, strata) {
  known <- model$complete & rowSums(!is.na(measured$values)) > 0 &
    is.finite(rowSums(cbind(model$controls, if (!is.null(strata)) strata)))
  if (!any(known)) {
    abort("missing", "No ", measured$noun, " has all that `design` names.")
  }
  if (!all(known)) {
    inform(
      "Leaving out ", count_of(sum(!known), measured$noun), " that lack all ",
      "the clusters, or a part of the design."
    )
  }
  split(which(known), strata[known] %||% "", drop = TRUE)
}

# Each cluster or pair is tested in all of the `rows` that have it.
stratum_table <- function(rows, measured, model, units) {
  values <- measured$values[rows, , drop = FALSE]
  parts <- alike_in_gaps(values)
  tables <- lapply(parts, function(part) {
    table <- design_table(rows[part$rows], part$columns, measured, model, units)
    table$place <- part$columns
    table
  })
  # Those with the most rows say which terms there are.
  fullest <- tables[[which.max(lengths(lapply(parts, `[[`, "rows")))]]
  table <- do.call(rbind, tables)
  sorted <- order(match(table$term, fullest$term), table$place, na.last = NA)
  structure(
    table[sorted, names(table) != "place"],
    row.names = seq_along(sorted), absent = attr(fullest, "absent")
  )
}

design_table <- function(rows, tested, measured, model, units) {
  units <- match(units[rows], unique(units[rows]))
  controls <- model$controls[rows, -1, drop = FALSE]
  model <- design_columns(model$variables, rows)
  columns <- cbind(model$columns, controls)
  own <- cbind(own_columns(model$variables, units), controls)
  y <- measured$values[rows, tested, drop = FALSE]
  effects <- design_effects(replace(y, is.na(y), 0), columns, own, units)
  each <- function(name) {
    values <- lapply(effects[model$shown], `[[`, name)
    values <- unlist(lapply(values, rep_len, ncol(y)), use.names = FALSE)
    replace(as.double(values), rep(is.na(y[1, ]), length(model$shown)), NA)
  }
  estimate <- each("estimate")
  error <- each("std_error")
  df <- each("df")
  margin <- stats::qt(0.975, df) * error
  table <- data.frame(
    lapply(measured$keys[tested, , drop = FALSE], rep, length(model$shown)),
    term = rep(colnames(columns)[model$shown], each = ncol(y)),
    estimate, std_error = error, conf_low = estimate - margin,
    conf_high = estimate + margin, df,
    p_value = 2 * stats::pt(-abs(estimate / error), df),
    reference = rep(model$references, each = ncol(y))
  )
  structure(table, absent = model$absent)
}

report_untested <- function(tables, by) {
  untested <- unlist(Map(function(table, stratum) {
    terms <- setdiff(table$term, table$term[!is.na(table$df)])
    terms <- union(attr(table, "absent"), terms)
    if (by) sprintf("%s in %s", terms, stratum) else terms
  }, tables, names(tables)))
  if (length(untested) > 0) {
    inform(
      "Cannot test ", name_list(untested, 10), ": a level or a combination is ",
      "lacking, other terms fix it, or too few units show it."
    )
  }
}
