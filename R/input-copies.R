# Samples that are near copies of each other, wherever they stand in the table.

# The `count` other rows that each row of `values` correlates with most, as
# `variables`, and the `sizes` of those correlations. Both have a column a row.
nearest_samples <- function(values, count, runtime) {
  values <- values / sqrt(pmax(rowSums(values^2), .Machine$double.xmin))
  core_exact_neighbours(t(values), count, FALSE, runtime)
}

# Among fewer variables, samples are alike by chance.
least_copy_variables <- 20

# Replicates are far more like each other than like the next nearest sample.
# As for neighbours in a series, that must not be due to a few factors, and
# large groups are no replicates. `part` is a checked_part().
has_near_copies <- function(part, runtime) {
  if (any(dim(part) < c(2 * least_sorted_group, least_copy_variables))) {
    return(FALSE)
  }
  part <- part[, spread_places(ncol(part), lag_columns), drop = FALSE]
  nearest <- nearest_samples(without_leading(part), least_sorted_group, runtime)
  distances <- 1 - nearest$sizes
  steps <- diff(distances) / pmax(distances[-1, ], 1e-4)
  stats::median(apply(steps, 2, max)) > least_serial
}

copies_note <- function(part, table, runtime) {
  if (is.null(table[["units"]]) && has_near_copies(part, runtime)) {
    paste(
      "Most samples have a near copy among the others, so chance may pass for",
      "clusters. If they are replicates or visits, name their source in",
      "`unit`. `sample_quality()` shows the copies."
    )
  }
}
