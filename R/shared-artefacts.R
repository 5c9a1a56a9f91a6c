# Guards of covclust() and love() against clusters that rest on a few samples,
# or on slow drifts.

# A member rests on one or two samples if they give it this share of its
# covariance with the cluster. Normal data stay far below that once there are
# so many samples.
most_leading_share <- 0.75

rests_on_few <- function(samples, membership, runtime) {
  # A part of the samples cannot show this; see streamed_note().
  if (NROW(samples$values) < least_influence_samples ||
    isTRUE(samples$is_part)) {
    return(logical(length(membership$labels)))
  }
  frail <-
    core_leading_shares(samples, membership, runtime) > most_leading_share
  # A cluster goes whole with half of its members.
  lost <- cluster_totals(frail - 0.5, membership$labels) >= 0
  frail | c(FALSE, lost)[membership$labels + 1]
}

# Whether the variables are unrelated once each sample's echo of the one before
# is taken out. Slow drifts correlate by chance far more than fresh samples do.
is_only_drift <- function(input, runtime) {
  if (!is.null(input$cohorts)) {
    return(any(vapply(input$cohorts, is_only_drift, logical(1), runtime)))
  }
  if (!isTRUE(input$serial > 0)) {
    return(FALSE)
  }
  # A part of the variables is mostly enough to show that they are related.
  p <- length(input$samples$sd)
  part <- subset_variables(input$samples, spread_places(p, max_seeds / 2))
  (p <= max_seeds || has_only_echoes(part, runtime)) &&
    has_only_echoes(input$samples, runtime)
}

has_only_echoes <- function(samples, runtime) {
  values <- dense_samples(samples)
  groups <- sorted_groups(values)
  values <- within_units(values, groups)
  if (!is.null(samples$gaps)) values[as.matrix(samples$gaps) > 0] <- NA
  rows <- which(diff(groups) == 0)
  before <- values[rows, ]
  after <- values[rows + 1, ]
  slopes <- colSums(before * after, na.rm = TRUE) /
    colSums(before^2, na.rm = TRUE)
  fresh <- fill_gaps(after - scale_columns(before, slopes))
  fresh <- standardize(fresh, runtime)
  if (any(fresh$sd == 0)) {
    return(FALSE)
  }
  moments <- factor_moments(scale_samples(fresh, runtime), runtime)
  survey <- survey_factors(moments, NULL, TRUE, runtime)
  survey$count == 0 && max(find_modules(moments, survey, runtime)$labels) == 0
}
