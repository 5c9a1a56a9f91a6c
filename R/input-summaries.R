# Variables that only sum up others.

# HTSeq and STAR count the reads that belong to no gene in rows of these names.
counting_summaries <- c(
  paste0("__", c(
    "no_feature", "ambiguous", "too_low_aQual", "not_aligned",
    "alignment_not_unique"
  )),
  paste0("N_", c("unmapped", "multimapping", "noFeature", "ambiguous"))
)

# Takes the summaries out of a table's variables, but for those to `keep`.
without_summaries <- function(table, keep) {
  summaries <- table$variables %in% counting_summaries
  if (is.null(keep) && !is.null(table$given_names)) {
    summaries[scale_scores(table$values)] <- TRUE
  }
  summaries <- summaries & !table$variables %in% keep
  if (any(summaries)) {
    inform(
      "Leaving out ", name_list(table$variables[summaries]), ", which only ",
      "sum up other variables or reads."
    )
    table <- take_variables(table, !summaries)
    table$given_names <- table$given_names[!summaries]
  }
  table
}

# A column is a scale's mean or total if the ratings explain this much of it.
# Rounding leaves the rest.
least_summary_fit <- 0.99

# The places of those, in a table that is mostly ratings.
scale_scores <- function(values) {
  if (!is.matrix(values) || ncol(values) > min(nrow(values) / 2, 500)) {
    return(NULL)
  }
  values <- values[spread_places(nrow(values), 2000), , drop = FALSE]
  is_rated <- \(x) colSums(array(!x %in% c(-3:most_rating, NA), dim(x))) == 0
  # Measurements show at once that they are no ratings.
  rated <- is_rated(values[1, , drop = FALSE])
  rated[rated] <- is_rated(values[, rated, drop = FALSE])
  known <- is.finite(rowSums(values))
  if (all(rated) || mean(rated) < 0.5 || sum(known) < 1.5 * ncol(values) + 10) {
    return(NULL)
  }
  others <- center_columns(values[known, !rated, drop = FALSE])
  items <- center_columns(values[known, rated, drop = FALSE])
  if (any(items != 0)) {
    fitted <- inverse_root(crossprod(items)) %*% crossprod(items, others)
    which(!rated)[colSums(fitted^2) > least_summary_fit * colSums(others^2)]
  }
}
