# Samples that resemble the one before them.

# Below this, serial correlation inflates the errors by under a tenth.
least_serial <- 0.3

# Samples that are merely sorted resemble their neighbours too: by a few
# factors, or because they come in groups of at least this size. Smaller groups
# are taken for replicates.
sorting_factors <- 2

least_sorted_group <- 6

# So many columns show well enough how samples follow each other.
lag_columns <- 200

# The groups that the samples are sorted into, or one for all. A group ends
# where the next sample is about as far off as any other.
sorted_groups <- function(part) {
  part <- part[, spread_places(ncol(part), lag_columns), drop = FALSE]
  steps <- rowSums(diff(part)^2)
  apart <- 2 * sum(part^2) / nrow(part)
  groups <- cumsum(c(TRUE, steps > (stats::median(steps) + apart) / 2))
  sorted <- nrow(part) >= least_sorted_group * max(groups)
  if (sorted) groups else rep(1L, nrow(part))
}

# For each centred column, the correlation of its values with the next sample's.
lag_correlations <- function(x) 1 - colSums(diff(x)^2) / (2 * colSums(x^2))

median_lag <- function(x) {
  some <- x[, spread_places(ncol(x), lag_columns), drop = FALSE]
  stats::median(lag_correlations(some), na.rm = TRUE)
}

without_leading <- function(x) {
  leading <- eigen(crossprod(x), TRUE)$vectors[, seq_len(sorting_factors)]
  x - tcrossprod(x %*% leading, leading)
}

# The median correlation of each sample with the next, or 0 if that is slight.
serial_correlation <- function(part) {
  least <- max(least_serial, 2.5 / sqrt(nrow(part)))
  serial <- median_lag(part)
  if (!isTRUE(serial > least)) {
    return(0)
  }
  few <- part[, spread_places(ncol(part), 100), drop = FALSE]
  left <- without_leading(within_units(few, sorted_groups(part)))
  if (isTRUE(median_lag(left) > least / 2)) min(serial, 0.999) else 0
}

serial_note <- function(serial, table) {
  if (serial > 0) {
    paste0(
      "Each sample resembles the one before it (correlation ",
      sprintf("%.2f", serial), "), so the samples are not independent. ",
      if (serial > 0.9) {
        paste(
          "For prices or other levels over time, cluster their changes,",
          "`diff(log(x))`."
        )
      } else {
        paste0(
          if (is.null(table[["units"]])) {
            "If they are replicates or visits, name their source in `unit`. "
          },
          "If they are time points, use fewer, spaced further apart."
        )
      }
    )
  }
}
