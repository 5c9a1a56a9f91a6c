# Whether the data suit cod(), pecok() and corrected_spectral().

# Whether some partition fits the G-block model. The estimator's own `labels`
# are only one candidate, since they may err where the model does not.
fits_block_model <- function(input, labels, standardized, runtime) {
  tested <- runs_of_variables(labels, input$samples$sd)
  samples <- evened(subset_variables(input$samples, tested), runtime)
  scaled <- block_scale(as_moments(samples, runtime), standardized)
  s <- core_covariance(scaled, runtime)
  degrees <- with_serial_degrees(scaled, input$serial %||% 0)$degrees
  moments <- covariance_moments(s, degrees)
  free <- found_memberships(search_moments(moments, NULL, list(), runtime))
  counts <- equal_counts(length(tested), degrees)
  candidates <- cbind(
    equal_partitions(s, counts, runtime)$partitions,
    vapply(free, function(membership) {
      with_rest_cluster(2L * membership$labels - (membership$weights < 0))
    }, integer(length(tested))),
    if (2 * max(labels) <= length(labels)) order_by_size(labels[tested])
  )
  best <- which.min(core_block_model_bic(s, candidates, degrees, runtime))
  price <- function(loadings) loadings * log(degrees)
  has_equal_loadings(s, candidates[, best], free, degrees, price, runtime)
}

# Heavy tails would pass for misfit. Correlations that are not simply the
# samples' own cannot be scaled.
evened <- function(samples, runtime) {
  if (is.null(samples$correlation)) scale_samples(samples, runtime) else samples
}

misfit_note <- paste(
  "These data do not follow the G-block model. It needs all members of a",
  "cluster to follow it equally strongly, and in the same direction.",
  "`covclust()` lets each have a loading of its own, and suits them better."
)

# The number of clusters that covclust() finds if members may not be opposed, at
# the level nearest its default that has at `most` so many. NULL if it finds
# none.
searched_k <- function(input, most, runtime) {
  input$scaled <- evened(input$samples, runtime)
  search <- search_levels(
    search_data(input, runtime), NULL, list(signed = FALSE), runtime
  )
  k <- vapply(search$levels[seq_len(search$default)], function(level) {
    max(level$membership$labels)
  }, integer(1))
  if (max(k) > 0) max(k[k <= most], min(k))
}
