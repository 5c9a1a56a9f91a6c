# Samples that each resemble the one before, and so cannot be shuffled.

# Serial correlation leaves this share of the samples' worth, by Bartlett's
# formula for a first-order autoregression.
with_serial_degrees <- function(moments, serial) {
  share <- (1 - serial^2) / (1 + serial^2)
  moments$degrees <- max(moments$degrees * share, min_samples - 1)
  moments
}

# Whether the variables are unrelated once each sample's echo of the one before
# is taken out. Slow drifts correlate by chance far more than fresh samples do.
is_only_drift <- function(input, settings, runtime) {
  if (!is.null(input$cohorts)) {
    some <- input$cohorts[spread_places(length(input$cohorts), checked_cohorts)]
    drifts <- vapply(some, is_only_drift, TRUE, settings, runtime)
    return(sum(!drifts) < quorum(length(some)))
  }
  if (!isTRUE(input$serial > 0)) {
    return(FALSE)
  }
  # A factor among a few of the variables mostly settles it, at little cost.
  few <- subset_variables(input$samples, spread_places(sum(input$used), 100))
  if (core_strong_factors(fresh_samples(few, runtime), 1L, runtime)$count > 2) {
    return(FALSE)
  }
  fresh <- fresh_samples(input$samples, runtime)
  data <- search_data(list(scaled = fresh, samples = fresh), runtime)
  !has_clusters(search_levels(data, NULL, settings, runtime))
}

# What is new in each sample, scaled.
fresh_samples <- function(samples, runtime) {
  values <- dense_samples(samples) / sample_roots(samples)
  groups <- sorted_groups(values)
  values <- within_units(values, groups)
  if (!is.null(samples$gaps)) values[as.matrix(samples$gaps) > 0] <- NA
  rows <- which(diff(groups) == 0)
  before <- values[rows, ]
  after <- values[rows + 1, ]
  total <- function(x) colSums(x, na.rm = TRUE)
  echo <- scale_columns(before, total(before * after) / total(before^2))
  weights <- pmin(samples[["weights"]][rows], samples[["weights"]][rows + 1])
  fill_gaps(after - echo) |>
    standardize(runtime, weights = weights) |>
    scale_samples(runtime)
}
