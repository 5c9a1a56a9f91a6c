#' How closely every variable follows every cluster
#'
#' Correlates each variable with each cluster's score. WGCNA calls this table
#' module membership, or kME. Unlike `coef()`, it is not 0 outside a variable's
#' own cluster, so it shows where an unassigned variable comes closest.
#'
#' The correlations are of the kind that the fit was made from: transformed,
#' adjusted, and within or between the units. A member is part of its own
#' cluster's score, which raises its correlation in a small cluster.
#'
#' @param fit A `covclust_fit` of variables.
#' @param x The data, as for [predict()][predict.covclust_variables].
#' @inheritParams predict.covclust_variables
#' @return A variables x clusters matrix. Variables that are constant, or absent
#'   from `x`, have `NA`s.
#' @examples
#' fit <- covclust(mtcars)
#' round(cluster_membership(fit, mtcars), 2)
#' @concept kME
#' @concept findings
#' @export
cluster_membership <- function(fit, x, ..., adjust = NULL, na = NULL,
                               assay = NULL, variables_in = NULL,
                               unit = NULL) {
  check_dots_empty(...)
  check_has_variables(fit, "Membership")
  check_memory(
    2 * as.double(length(fit$labels)) * fit$k, "The table of memberships",
    "`hub_variables()` gives each cluster's own members."
  )
  later <- read_later(fit, x, "x")
  result <- memberships(fit, later)(seq_len(fit$k))
  dimnames(result) <- list(names(fit$labels), cluster_titles(fit))
  result
}

# A function that gives the variables' correlations with some of the clusters.
memberships <- function(fit, later) {
  variables <- names(fit$labels)
  runtime <- new_runtime(progress = FALSE)
  table <- later_table(later)
  members <- present_variables(variables[fit$labels > 0], table)
  if (fit$k == 0) {
    return(function(clusters) matrix(NA_real_, length(variables), 0))
  }
  wanted <- intersect(fit$recipe$variables, table$variables)
  # Gaps outside the clusters cost only their own variable its samples.
  table$needed <- members
  if (table$recipe$na == "impute") table$recipe$na <- "pairwise"
  input <- own_scale_input(table, wanted, runtime)
  weights <- fitted_weights(fit, input, members)
  function(clusters) {
    some <- as.matrix(weights[, clusters, drop = FALSE])
    found <- score_correlations(input, some, runtime)
    found[match(variables, used_variables(input)), , drop = FALSE]
  }
}

# The clusters are taken in batches whose table has about so many entries.
membership_batch <- 2e5

# Each variable's correlation with its own cluster, or NA.
own_memberships <- function(fit, later) {
  of <- memberships(fit, later)
  own <- rep(NA_real_, length(fit$labels))
  clusters <- seq_len(fit$k)
  size <- max(membership_batch %/% length(own), 1)
  for (some in split(clusters, (clusters - 1) %/% size)) {
    places <- match(fit$labels, some, 0)
    own[places > 0] <- own_entries(of(some), places)[places > 0]
  }
  own
}

# The fit's weights of the `members`, for the standardised samples of `input`.
fitted_weights <- function(fit, input, members) {
  members <- intersect(members, used_variables(input))
  places <- match(members, used_variables(input))
  scales <- if (is_consensus(fit)) {
    1
  } else {
    input$samples$sd[places] /
      fit$recipe$scale[match(members, fit$recipe$variables)]
  }
  spread <- Matrix::sparseMatrix(
    places, seq_along(places),
    x = scales, dims = c(sum(input$used), length(places))
  )
  spread %*% score_weights(fit, members)
}

# Each variable's correlation with each weighted sum, where it has a value.
score_correlations <- function(input, weights, runtime) {
  samples <- input$samples
  products <- core_times_correlation(samples, weights, runtime)
  squares <- rep(colSums(weights * products), each = nrow(products))
  if (!is.null(samples$gaps) && is.null(input$streamed)) {
    scores <- combine_variables(samples, weights, runtime)
    squares <- squares - as.matrix(Matrix::crossprod(samples$gaps, scores^2))
  }
  products / sqrt(replace(squares, squares <= 0, NA))
}
