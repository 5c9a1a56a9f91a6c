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
  own <- order_by_size(labels[tested])
  if (plainly_holds(s, own, moments, runtime)) {
    return(TRUE)
  }
  free <- found_memberships(search_moments(moments, NULL, list(), runtime))
  counts <- equal_counts(length(tested), degrees)
  candidates <- cbind(
    equal_partitions(s, counts, runtime)$partitions,
    vapply(free, function(membership) {
      with_rest_cluster(2L * membership$labels - (membership$weights < 0))
    }, integer(length(tested))),
    if (2 * max(labels) <= length(labels)) own
  )
  best <- which.min(core_block_model_bic(s, candidates, degrees, runtime))
  holds_against(free, s, candidates[, best], degrees, runtime)
}

holds_against <- function(free, s, labels, degrees, runtime) {
  price <- function(loadings) loadings * log(degrees)
  has_equal_loadings(s, labels, free, degrees, price, runtime)
}

# Unequal loadings make an estimator cut one factor into several clusters, or
# set its members apart. So once every variable has joined its nearest cluster,
# only two rivals need free loadings: these clusters, and the same with close
# ones merged. No search for others is needed.
plainly_holds <- function(s, labels, moments, runtime) {
  strays <- tabulate(labels)[labels] < 3
  if (mean(strays) > 0.5) {
    return(FALSE)
  }
  joined <- cbind(order_by_size(replace(labels, strays, 1L)))
  labels <- order_by_size(core_move_to_profiles(s, joined, runtime))
  freed <- function(labels, signs) {
    start <- list(labels = labels, weights = 0.5 * signs)
    core_fit_loadings(moments, start, TRUE, runtime)
  }
  free <- list(freed(labels, rep(1, length(labels))))
  # A variable that is still alone has no factor.
  if (!identical(free[[1]]$labels, labels)) {
    return(FALSE)
  }
  links <- core_factor_links(moments, free[[1]], runtime)
  into <- max.col(abs(links) > most_distinct_link, "first")
  if (anyDuplicated(into)) {
    signs <- sign(links[cbind(seq_along(into), into)])
    free[[2]] <- freed(order_by_size(into[labels]), signs[labels])
  }
  holds_against(free, s, labels, moments$degrees, runtime)
}

# Two clusters whose factors correlate more may be one.
most_distinct_link <- 0.85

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
# the level nearest its default that has at `most` so many. It comes with the
# search's `tuning`, and is NULL if that finds none.
searched_k <- function(input, most, runtime) {
  input$scaled <- evened(input$samples, runtime)
  search <- search_levels(
    search_data(input, runtime), NULL, list(signed = FALSE), runtime
  )
  k <- vapply(search$levels[seq_len(search$default)], function(level) {
    max(level$membership$labels)
  }, integer(1))
  if (max(k) > 0) {
    list(k = max(k[k <= most], min(k)), tuning = trial_table(search$trials))
  }
}
