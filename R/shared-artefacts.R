# Guards of covclust() and love() against clusters that rest on a few samples,
# or on slow drifts.

# A member rests on one or two samples if they give it this share of its
# covariance with the cluster. Normal data stay far below that once there are
# so many samples.
most_leading_share <- 0.75
least_influence_samples <- 30

rests_on_few <- function(samples, membership, runtime) {
  if (NROW(samples$values) < least_influence_samples) {
    return(logical(length(membership$labels)))
  }
  frail <-
    core_leading_shares(samples, membership, runtime) > most_leading_share
  # A cluster goes whole with half of its members.
  lost <- cluster_totals(frail - 0.5, membership$labels) >= 0
  frail | c(FALSE, lost)[membership$labels + 1]
}

# Variables whose two most extreme samples hold this share of their variance
# agree with each other by coincidence, and in such numbers that they would
# crowd real modules out of the search.
most_extreme_share <- 0.65

# Sets those variables `aside`. A sample that is extreme in all of them is
# toned down first.
without_spikes <- function(input, runtime) {
  samples <- input$samples
  is_spike <- function(x) core_extreme_shares(x, runtime) > most_extreme_share
  if (NROW(samples$values) < least_influence_samples) {
    return(input)
  }
  spikes <- is_spike(samples)
  if (any(spikes)) {
    spikes <- spikes & is_spike(equalize_samples(samples, runtime))
  }
  if (!any(spikes) || sum(!spikes) < min_variables) {
    return(input)
  }
  input$aside <- replace(input$used, input$used, spikes)
  inform(
    "Giving label 0 to ", count_of(sum(spikes), "variable"), " whose variance ",
    "lies in a sample or two: ", name_list(input$variables[input$aside]),
    ". If those are outliers, use `transform = \"rank\"`."
  )
  input$used <- input$used & !input$aside
  input$samples <- subset_variables(samples, !spikes)
  input$depth <- input$depth[!spikes]
  input
}

# Serial correlation leaves this share of the samples' worth, by Bartlett's
# formula for a first-order autoregression.
with_serial_degrees <- function(samples, serial) {
  share <- (1 - serial^2) / (1 + serial^2)
  samples$degrees <- max(samples$degrees * share, min_samples - 1)
  samples
}

# Whether the variables are unrelated once each sample's echo of the one before
# is taken out. Slow drifts correlate by chance far more than fresh samples do.
is_only_drift <- function(input, runtime) {
  serial <- input$serial %||% 0
  if (serial == 0 || !has_samples(input$samples)) {
    return(FALSE)
  }
  # A part of the variables is mostly enough to show that they are related.
  p <- length(input$samples$sd)
  part <- subset_variables(input$samples, spread_places(p, max_seeds / 2))
  (p <= max_seeds || has_only_echoes(part$values, serial, runtime)) &&
    has_only_echoes(input$samples$values, serial, runtime)
}

has_only_echoes <- function(values, serial, runtime) {
  n <- nrow(values)
  before <- values[-n, ]
  echo <- if (is_sparse(values)) {
    serial * before
  } else {
    scale_columns(before, 1 - colSums((values[-1, ] - before)^2) / 2)
  }
  fresh <- standardize(matrix_values(values[-1, ] - echo, "x"), runtime)
  if (any(fresh$sd == 0)) {
    return(FALSE)
  }
  moments <- equalized_moments(list(samples = fresh), runtime)
  survey <- survey_factors(moments, NULL, TRUE, runtime)
  survey$count == 0 && max(find_modules(moments, survey, runtime)$labels) == 0
}
