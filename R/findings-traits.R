#' Relate clusters to sample traits
#'
#' Tests each cluster's score against each trait, in a linear model.
#'
#' @details
#' The score from [predict()][predict.covclust_variables] is regressed on the
#' covariates and the trait, and the trait is tested by its F statistic. Samples
#' that lack the trait or a covariate are left out of that test. If the fit was
#' adjusted, its covariates are in the model too.
#'
#' For interactions, effects with intervals, or a test in each cell type, use
#' [test_design()]. For a [cod_array()] fit, each block of the latent array is a
#' cluster. A network has no samples, and so no traits.
#'
#' @section Samples in units:
#' With `unit`, the donors or subjects are the replicates, however many samples
#' each has. The table says how they were `compared`. With m units:
#'
#' | The trait | Example | What is tested | Residual df |
#' | --- | --- | --- | --- |
#' | is fixed for a unit | diagnosis | the units' mean scores | m - 2 |
#' | has two levels in a unit | treatment | each unit's own difference | m - 1 |
#' | is a number in a unit | dose | each unit's own slope | m - 1 |
#' | has L levels in a unit | cell type | own differences | (m - 1)(L - 1) |
#' | varies in both ways | weight | the means and the slopes | m - 1 at most |
#'
#' The first is a pseudobulk test.
#' If the units are equal in size, the first two are the usual t test and the
#' paired t test. Otherwise each unit is weighted by its precision. A unit that
#' is seen once counts only between units. A covariate costs a degree of
#' freedom, unless it can be estimated from what is left within the units. With
#' L levels, both degrees of freedom shrink if the units differ more in some
#' levels than in others (Huynh and Feldt 1976).
#'
#' The means or the slopes are left out if they hold under a tenth of the
#' information. So age at each of a few close visits is tested between subjects.
#' The `correlation` is on the scale of the test: it tells how consistently the
#' units show the effect, and not how much of the samples' variance it explains.
#'
#' @section When the p-values are too small:
#' * *The variables were chosen by the trait.* The search for clusters never
#'   sees the traits, so it needs no allowance. But if you clustered only the
#'   genes that differ by a trait, their clusters differ by it too, even in pure
#'   noise. Test them on other samples. A message warns of this if nine tenths
#'   of the variables follow a trait.
#' * *There are only about four units,* which differ in their response to the
#'   trait. See `vignette("performance")`.
#' * *The samples are a time series.* The test does not allow for that, and a
#'   message says so if both the scores and a trait drift. Give long stretches
#'   of time as the `unit`.
#'
#' @param fit A `covclust_fit` of variables or of an array.
#' @param x The data to score, as for `predict()`.
#' @param traits The traits, as a vector, a matrix or a data frame with one row
#'   a sample, or the path of such a table; or names or a formula such as
#'   `~ sex + age` that pick columns of `colData(x)`, `pData(x)` or a data frame
#'   `x`. Samples are matched as
#'   [covclust-input] describes. Text, factors and logicals are categories.
#'   A survival time would be tested as a plain number, censored or not: use
#'   [regress_outcome()] for that.
#' @param samples `NULL`, or a sample sheet: a data frame or the path of a file.
#'   It is matched to the samples by their IDs, and the other arguments can then
#'   name its columns.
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
#'   * `p_value`, `p_adjusted`;
#'   * `compared`: `"samples"` if they are independent, and otherwise
#'     `"between"` the units, `"within"` them, or `"both"`;
#'   * `units`: how many independent units stand behind the test;
#'   * `contrast`: the levels that were compared. "treated vs control" means
#'     that the correlation is positive if the treated score higher. A factor
#'     keeps its order, and text is in that of the alphabet.
#'
#'   A trait that cannot be tested, such as a constant one, has `NA`s. `plot()`
#'   draws the table.
#'
#'   The attribute `levels` says which levels of a categorical trait are high
#'   or low. It is a data frame with a row for each `cluster`, `trait` and
#'   `level`, and the signed `correlation` and p-values of that level against
#'   all the others. It covers traits of 3 to 50 levels.
#' @references Huynh, H. and Feldt, L. S. (1976). Estimation of the Box
#'   correction for degrees of freedom from sample data in randomized block and
#'   split-plot designs. *Journal of Educational Statistics* 1(1), 69-82.
#' @examples
#' fit <- covclust(mtcars[c("mpg", "disp", "hp", "drat", "wt", "qsec", "carb")])
#' result <- associate_traits(fit, mtcars, c("am", "gear"))
#' result
#' plot(result)
#' @concept pseudobulk
#' @concept module-trait relationships
#' @concept repeated measures
#' @concept findings
#' @export
associate_traits <- function(fit, x, traits, ..., covariates = NULL,
                             correction = "BH", adjust = NULL, unit = NULL,
                             na = NULL, assay = NULL, variables_in = NULL,
                             samples = NULL) {
  check_dots_empty(...)
  check_has_samples(fit, "Traits belong to samples")
  correction <- check_choice(correction, stats::p.adjust.methods)
  if (missing(traits)) abort("argument", "`traits` is missing.")
  later <- read_later(fit, x, "x")
  scored <- score_samples(later)
  traits <- read_annotation(traits, scored$table, "traits")
  units <- row_units(scored$table)
  controls <- cbind(1, design_matrix(read_controls(covariates, scored$table)))
  clusters <- tested_clusters(fit)
  test <- function(values, ...) {
    labels <- lapply(list(...), rep, length(clusters))
    cbind(
      list2DF(c(list(cluster = clusters), labels)),
      test_trait(scored$scores, values, controls, units)
    )
  }
  result <- do.call(rbind, unname(Map(test, traits, trait = names(traits))))
  untested <- unique(result$trait[is.na(result$compared)])
  if (length(untested) > 0) {
    inform(
      "Cannot test ", name_list(untested), ": constant, fixed by the ",
      "covariates, or with too few samples."
    )
  }
  result$p_adjusted <- stats::p.adjust(result$p_value, correction)
  result <- result[union(setdiff(names(result), unit_facts), unit_facts)]
  result$contrast <- rep(trait_contrasts(traits), each = length(clusters))
  attr(result, "cautions") <-
    caution_tests(later, scored$scores, traits, controls, scored$table, result)
  attr(result, "levels") <- level_effects(traits, test, correction)
  attr(result, "correction") <- correction
  with_clustering(result, fit, "covclust_traits")
}

tested_clusters <- function(fit) {
  if (inherits(fit, "covclust_array")) block_names(fit$k) else seq_len(fit$k)
}

# What the test of each trait compares, or NA for a number.
trait_contrasts <- function(traits) {
  vapply(traits, function(trait) {
    levels <- if (is_categorical(trait)) levels(as_categories(trait))
    if (length(levels) == 2) {
      paste(levels[2], "vs", levels[1])
    } else if (length(levels) > 2) {
      paste("among", name_list(levels, quote = ""))
    } else {
      NA_character_
    }
  }, "", USE.NAMES = FALSE)
}

# A data frame of what the fit was adjusted for, and then the `covariates`.
read_controls <- function(covariates, table) {
  given <- if (!is.null(covariates)) {
    read_annotation(covariates, table, "covariates")
  }
  list2DF(as.list(c(table$covariates, given)), length(table$rows))
}

unit_facts <- c("compared", "units")

# A trait with more levels is likely to be a label, such as a date or a cage.
max_effect_levels <- 50

# Tests each level of the categorical traits against all their others.
level_effects <- function(traits, test, correction) {
  tables <- Map(function(trait, name) {
    levels <- if (is_categorical(trait)) levels(as_categories(trait))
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
      "cluster", "trait", "level", "n", "correlation", "p_value", "p_adjusted",
      unit_facts
    )]
  }
}

test_trait <- function(scores, trait, controls, units) {
  scored <- colSums(!is.na(scores)) > 0
  rows <- is.finite(rowSums(cbind(controls, scores[, scored]))) &
    if (is_categorical(trait)) !is.na(trait) else is.finite(trait)
  # With a group for each sample, as of barcodes, nothing is left to test.
  each_own <- is_categorical(trait) && !anyDuplicated(trait[rows])
  design <- design_matrix(list2DF(list(trait[rows])[!each_own], sum(rows)))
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
