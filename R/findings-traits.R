#' Relate clusters to sample traits
#'
#' Tests each cluster's score against each trait, in a linear model.
#'
#' @details
#' The score from [predict()][predict.covclust_variables] is regressed on the
#' covariates and the trait, and the trait is tested by its F statistic. Samples
#' that lack the trait or a covariate are left out of that test. If the fit was
#' adjusted, its covariates are in the model too. The clusters were found
#' without the traits, so the p-values need no allowance for that search.
#'
#' With `unit`, a trait of whole units, such as a donor's age, is tested on the
#' units' mean scores. Each is weighted by its precision, so small units count
#' for less. A trait that varies within units is tested within them.
#'
#' For a [cod_array()] fit, each block of the latent array is a cluster. A
#' network has no samples, and so no traits.
#'
#' @param fit A `covclust_fit` of variables or of an array.
#' @param x The data to score, as for `predict()`.
#' @param traits The traits, as a vector, a matrix or a data frame with one row
#'   a sample; or names or a formula such as `~ sex + age` that pick columns of
#'   `colData(x)`, `pData(x)` or a data frame `x`. Samples are matched as
#'   [covclust-input] describes. Text, factors and logicals are categories.
#' @param covariates `NULL`, or what to control for, in the same forms.
#' @param correction A string: the method of [stats::p.adjust()], applied over
#'   all the tests.
#' @inheritParams predict.covclust_variables
#' @return A data frame of class `covclust_traits`, with a row for each cluster
#'   and trait:
#'   * `cluster`, `trait`, and the trait's `type`: numeric, binary or
#'     categorical;
#'   * `n`: the samples used;
#'   * `correlation`: the partial correlation. For a binary trait it is positive
#'     if the second level scores higher; for a categorical one it is the
#'     multiple correlation, never negative;
#'   * `statistic`, `df`, `df_residual`: the F test;
#'   * `p_value`, `p_adjusted`.
#'
#'   A trait that cannot be tested, such as a constant one, has `NA`s. `plot()`
#'   draws the table.
#'
#'   The attribute `levels` says which levels of a categorical trait are high
#'   or low. It is a data frame with a row for each `cluster`, `trait` and
#'   `level`, and the signed `correlation` and p-values of that level against
#'   all the others. It covers traits of 3 to 50 levels.
#' @examples
#' fit <- covclust(mtcars[c("mpg", "disp", "hp", "drat", "wt", "qsec", "carb")])
#' result <- associate_traits(fit, mtcars, c("am", "gear"))
#' result
#' plot(result)
#' @family findings
#' @export
associate_traits <- function(fit, x, traits, ..., covariates = NULL,
                             correction = "BH", adjust = NULL, unit = NULL,
                             na = NULL, assay = NULL, variables_in = NULL) {
  check_dots_empty(...)
  check_has_samples(fit, "Traits belong to samples")
  correction <- check_choice(correction, stats::p.adjust.methods)
  if (missing(traits)) abort("argument", "`traits` is missing.")
  scored <- score_samples(fit, x, "x", reading_arguments())
  traits <- read_annotation(traits, scored$table, "traits")
  units <- row_units(scored$table)
  controls <- c(
    scored$table$covariates,
    if (!is.null(covariates)) {
      read_annotation(covariates, scored$table, "covariates")
    }
  )
  controls <- cbind(1, design_matrix(list2DF(as.list(controls), nrow(traits))))
  clusters <-
    if (inherits(fit, "covclust_array")) block_names(fit$k) else seq_len(fit$k)
  test <- function(values, ...) {
    labels <- lapply(list(...), rep, length(clusters))
    cbind(
      list2DF(c(list(cluster = clusters), labels)),
      test_trait(scored$scores, values, controls, units)
    )
  }
  result <- do.call(rbind, unname(Map(test, traits, trait = names(traits))))
  untested <- unique(result$trait[result$df == 0 | result$df_residual < 1])
  if (length(untested) > 0) {
    inform(
      "Cannot test ", name_list(untested), ": constant, fixed by the ",
      "covariates, or with too few samples."
    )
  }
  result$p_adjusted <- stats::p.adjust(result$p_value, correction)
  attr(result, "levels") <- level_effects(traits, test, correction)
  with_clustering(result, fit, "covclust_traits")
}

# A trait with more levels is likely to be a label, such as a date or a cage.
max_effect_levels <- 50

# Tests each level of the categorical traits against all their others.
level_effects <- function(traits, test, correction) {
  tables <- Map(function(trait, name) {
    levels <- if (is_categorical(trait)) levels(factor(trait))
    if (length(levels) > 2 &&
      length(levels) <= min(max_effect_levels, sum(!is.na(trait)) / 2)) {
      lapply(
        levels,
        function(level) test(trait == level, trait = name, level = level)
      )
    }
  }, traits, names(traits))
  effects <- do.call(rbind, Reduce(c, unname(tables), list()))
  if (!is.null(effects)) {
    effects$p_adjusted <- stats::p.adjust(effects$p_value, correction)
    effects[c(
      "cluster", "trait", "level", "n", "correlation", "p_value", "p_adjusted"
    )]
  }
}

test_trait <- function(scores, trait, controls, units) {
  scored <- colSums(!is.na(scores)) > 0
  rows <- is.finite(rowSums(cbind(controls, scores[, scored]))) &
    if (is_categorical(trait)) !is.na(trait) else is.finite(trait)
  design <- design_matrix(list2DF(list(trait[rows])))
  type <- if (length(unique(trait[rows])) == 2) {
    "binary"
  } else if (is_categorical(trait)) {
    "categorical"
  } else {
    "numeric"
  }
  y <- replace(scores, is.na(scores), 0)[rows, , drop = FALSE]
  controls <- controls[rows, , drop = FALSE]
  test <- if (anyDuplicated(units[rows])) {
    unit_test(y, design, controls, match(units[rows], unique(units[rows])))
  } else {
    f_test(y, design, controls)
  }
  each <- function(x) rep_len(x, ncol(scores))
  data.frame(type = each(type), n = each(sum(rows)), lapply(test, each))
}
