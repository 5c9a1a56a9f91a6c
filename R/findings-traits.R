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
#' For a [cod_array()] fit, each block of the latent array is a cluster. A
#' network has no samples, and so no traits.
#'
#' @param fit A `covclust_fit` of variables or of an array.
#' @param x The data to score, as for `predict()`.
#' @param traits The traits, as a vector, a matrix or a data frame with one row
#'   a sample; or names or a formula such as `~ sex + age` that pick columns of
#'   `colData(x)`, `pData(x)` or a data frame `x`. Samples are matched by name
#'   if both sides have names, in row names or a column of IDs, and
#'   otherwise by position. Text, factors and logicals are categories.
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
#' @examples
#' fit <- covclust(mtcars[c("mpg", "disp", "hp", "drat", "wt", "qsec", "carb")])
#' result <- associate_traits(fit, mtcars, c("am", "gear"))
#' result
#' plot(result)
#' @export
associate_traits <- function(fit, x, traits, ..., covariates = NULL,
                             correction = "BH", adjust = NULL, na = NULL,
                             assay = NULL) {
  check_dots_empty(...)
  check_has_samples(fit, "Traits belong to samples")
  correction <- check_choice(correction, stats::p.adjust.methods)
  if (missing(traits)) abort("argument", "`traits` is missing.")
  scored <- score_samples(fit, x, adjust, na, assay, "x")
  traits <- read_annotation(traits, x, scored$table, "traits")
  controls <- c(
    scored$table$covariates,
    if (!is.null(covariates)) {
      read_annotation(covariates, x, scored$table, "covariates")
    }
  )
  controls <- cbind(1, design_matrix(list2DF(as.list(controls), nrow(traits))))
  clusters <-
    if (inherits(fit, "covclust_array")) block_names(fit$k) else seq_len(fit$k)
  result <- do.call(rbind, unname(Map(function(trait, name) {
    cbind(
      cluster = clusters, trait = rep(name, length(clusters)),
      test_trait(scored$scores, trait, controls)
    )
  }, traits, names(traits))))
  untested <- unique(result$trait[result$df == 0 | result$df_residual < 1])
  if (length(untested) > 0) {
    inform(
      "Cannot test ", name_list(untested), ": constant, fixed by the ",
      "covariates, or with too few samples."
    )
  }
  result$p_adjusted <- stats::p.adjust(result$p_value, correction)
  structure(result, class = c("covclust_traits", "data.frame"))
}

test_trait <- function(scores, trait, controls) {
  rows <- is.finite(rowSums(controls)) &
    if (is_categorical(trait)) !is.na(trait) else is.finite(trait)
  design <- design_matrix(list2DF(list(trait[rows])))
  type <- if (length(unique(trait[rows])) == 2) {
    "binary"
  } else if (is_categorical(trait)) {
    "categorical"
  } else {
    "numeric"
  }
  test <- f_test(
    scores[rows, , drop = FALSE], design, controls[rows, , drop = FALSE]
  )
  each <- function(x) rep_len(x, ncol(scores))
  data.frame(type = each(type), n = each(sum(rows)), lapply(test, each))
}

f_test <- function(y, design, controls) {
  result <- list(
    correlation = NA_real_, statistic = NA_real_, df = 0L, df_residual = 0L,
    p_value = NA_real_
  )
  if (nrow(y) < 3 || ncol(y) == 0) {
    return(result)
  }
  # Centring keeps a large mean, as of a date, from passing for a constant.
  center <- function(x) t(t(x) - colMeans(x))
  controls <- cbind(1, center(controls[, -1, drop = FALSE]))
  design <- center(design)
  null <- qr(controls)
  full <- qr(cbind(controls, design))
  result$df <- full$rank - null$rank
  result$df_residual <- nrow(y) - full$rank
  if (result$df == 0 || result$df_residual < 1) {
    return(result)
  }
  y <- t(unit_rows(t(qr.resid(null, y / max(abs(y), .Machine$double.xmin)))))
  left <- pmin(colSums(qr.resid(full, y)^2), 1)
  left[colSums(y^2) == 0] <- NA
  signs <- if (ncol(design) == 1) sign(drop(crossprod(y, design))) else 1
  result$correlation <- unname(signs * sqrt(1 - left))
  result$statistic <- unname(
    (1 - left) / result$df / (left / result$df_residual)
  )
  result$p_value <- stats::pf(
    result$statistic, result$df, result$df_residual,
    lower.tail = FALSE
  )
  result
}
