#' Item analysis of a questionnaire
#'
#' Gives the table that a paper on a scale reports for each item: how well it
#' goes with its scale, what the scale's reliability would be without it, and
#' whether it comes close to another scale or repeats another item.
#'
#' Items with a negative loading are reversed first. `item_rest` and
#' `alpha_if_dropped` are those of `psych::alpha()`, and use the answers as
#' given, even if the fit was made from ranks or polychoric correlations. For
#' each scale's alpha and omega, see [summary()][print.covclust_fit].
#'
#' Two items are *near duplicates* if they correlate at 0.9 or more. They are
#' also if they correlate at 0.7, and by 0.1 more than either does with any
#' third item. Such a pair raises alpha without measuring more.
#'
#' @inheritParams cluster_membership
#' @param x The data, as for [predict()][predict.covclust_variables], or their
#'   covariance object.
#' @return A data frame with a row for each item, in the order of the fit:
#'   * `variable`, `cluster` and `loading`;
#'   * `item_rest`: its correlation with the sum of its scale's other items;
#'   * `alpha_if_dropped`: Cronbach's alpha of those others;
#'   * `second_cluster`: the other scale with whose sum it correlates most, and
#'     that `second_correlation`. If this is nearly as large as `item_rest`, the
#'     item belongs to both;
#'   * `near_duplicate`: the item that it nearly repeats, or `NA`.
#' @examplesIf requireNamespace("psych", quietly = TRUE)
#' items <- psych::bfi[1:25]
#' fit <- covclust(items, na = "pairwise")
#' print(item_table(fit, items), digits = 2)
#' @concept Likert
#' @concept reliability
#' @concept Cronbach's alpha
#' @concept findings
#' @export
item_table <- function(fit, x, ..., adjust = NULL, na = NULL, assay = NULL,
                       variables_in = NULL, unit = NULL) {
  check_dots_empty(...)
  check_has_variables(fit, "An item analysis")
  check_memory(
    5 * as.double(length(fit$labels))^2, "The table of items",
    "For genes, use `cluster_membership()`."
  )
  s <- answer_covariances(fit, x, reading_arguments())
  labels <- unname(fit$labels[rownames(s)])
  keys <- membership_matrix(
    labels, ifelse(fit$strength[rownames(s)] < 0, -1, 1), fit$k
  )
  columns <- c(
    own_scale_columns(s, keys, labels), other_scale_columns(s, keys, labels),
    list(near_duplicate = near_duplicates(stats::cov2cor(s)))
  )
  result <- data.frame(
    variable = names(fit$labels), cluster = unname(fit$labels),
    loading = unname(fit$strength),
    lapply(columns, function(x) {
      unname(x)[match(names(fit$labels), rownames(s))]
    })
  )
  with_names(result, fit)
}

# Of the items that vary in `x`, in relative units.
answer_covariances <- function(fit, x, reading) {
  runtime <- new_runtime(progress = FALSE)
  if (isTRUE(updated_recipe(fit)$transform %in% c("rank", "ordinal"))) {
    fit$settings$transform <- "none"
    fit$recipe[c("knots", "latent")] <- NULL
  }
  input <- second_input(read_later(fit, x, "x", reading), runtime)
  shared <- used_variables(input) %in% names(fit$labels)
  names <- used_variables(input)[shared]
  check_shared(names, input$variables, "x")
  samples <- subset_variables(input$samples, shared)
  s <- core_covariance(block_scale(samples, FALSE), runtime)
  structure(s, dimnames = list(names, names))
}

# `keys` holds 1 or -1 for each scale's items.
own_scale_columns <- function(s, keys, labels) {
  of_own <- function(x) c(NA, x)[labels + 1]
  with_sums <- s %*% keys
  with_own <- rowSums(with_sums * keys)
  rest <- of_own(colSums(with_sums * keys)) - 2 * with_own + diag(s)
  others <- of_own(colSums(keys^2)) - 1
  variances <- of_own(colSums(keys^2 * diag(s))) - diag(s)
  list(
    item_rest = (with_own - diag(s)) /
      sqrt(diag(s) * ifelse(others > 0, rest, NA)),
    alpha_if_dropped =
      ifelse(others > 1, others / (others - 1) * (1 - variances / rest), NA)
  )
}

other_scale_columns <- function(s, keys, labels) {
  with_sums <- s %*% keys
  r <- with_sums / sqrt(outer(diag(s), colSums(with_sums * keys)))
  r[col(r) == labels] <- NA
  second <- apply(cbind(r, NA), 1, function(x) c(which.max(abs(x)), NA)[1])
  list(
    second_cluster = as.integer(second),
    second_correlation = r[cbind(seq_along(labels), as.integer(second))]
  )
}

# Items that correlate this much are the same question, as are those that
# correlate closely and by a gap more than with any other.
duplicate_correlations <- c(same = 0.9, close = 0.7, gap = 0.1)

near_duplicates <- function(r) {
  sizes <- abs(r) * (1 - diag(nrow(r)))
  nearest <- cbind(seq_len(nrow(r)), max.col(sizes, "first"))
  largest <- sizes[nearest]
  rivals <- apply(replace(sizes, nearest, 0), 1, max)
  limits <- as.list(duplicate_correlations)
  stands_out <- largest >= pmax(rivals, rivals[nearest[, 2]]) + limits$gap
  repeats <- largest >= limits$same | (largest >= limits$close & stands_out)
  ifelse(repeats, rownames(r)[nearest[, 2]], NA_character_)
}
