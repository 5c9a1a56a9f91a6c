#' How closely every variable follows every cluster
#'
#' Correlates each variable with each cluster's score. WGCNA calls this table
#' module membership, or kME. Unlike `coef()`, it is not 0 outside a variable's
#' own cluster, so it shows where an unassigned variable comes closest.
#'
#' The variables are first transformed and adjusted as the fit's were. A member
#' is part of its own cluster's score, which raises its correlation in a small
#' cluster.
#'
#' @param fit A `covclust_fit` of variables.
#' @param x The data, as for [predict()][predict.covclust_variables].
#' @inheritParams predict.covclust_variables
#' @return A variables x clusters matrix. Variables that are constant, or absent
#'   from `x`, have `NA`s.
#' @examples
#' fit <- covclust(mtcars)
#' round(cluster_membership(fit, mtcars), 2)
#' @family findings
#' @export
cluster_membership <- function(fit, x, ..., adjust = NULL, na = NULL,
                               assay = NULL, variables_in = NULL) {
  check_dots_empty(...)
  check_has_variables(fit, "Membership")
  fit <- reading_fit(fit, x, variables_in, adjust, na, assay)
  variables <- names(fit$labels)
  check_memory(
    2 * as.double(length(variables)) * fit$k, "The table of memberships",
    "`hub_variables()` gives each cluster's own members."
  )
  scored <- score_samples(fit, x, adjust, na, assay, "x")
  runtime <- new_runtime(progress = FALSE)
  table <- load_table(suppressMessages(read_new_table(fit, x, assay, "x")), "x")
  wanted <-
    intersect(intersect(fit$recipe$variables, variables), table$variables)
  # Gaps outside the clusters cost only their own variable its samples.
  table <- drop_samples(table, setdiff(table$rows, scored$table$rows))
  table <- suppressMessages(
    prepare_new_table(table, fit, wanted, adjust, "pairwise", runtime, "x")
  )
  table <- with_new_design(table, fit)
  result <- matrix(
    NA_real_, length(variables), fit$k,
    dimnames = list(variables, cluster_names(fit$k))
  )
  for (columns in if (fit$k > 0) column_chunks(table)) {
    values <- standardize_newdata(table, columns, fit$recipe)
    values[as.matrix(is.na(table$values[, columns, drop = FALSE]))] <- NA
    result[match(wanted[columns], variables), ] <-
      correlate_columns(values, scored$scores, runtime)
  }
  result
}

correlate_columns <- function(a, b, runtime) {
  if (anyNA(a) || anyNA(b)) {
    return(suppressWarnings(stats::cor(a, b, use = "pairwise.complete.obs")))
  }
  a <- standardize(a, runtime)
  b <- standardize(b, runtime)
  r <- core_product(t(a$values), b$values, runtime)
  replace(r, outer(a$sd == 0, b$sd == 0, "|"), NA)
}
