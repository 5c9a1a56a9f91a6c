# The modes of an array whose levels each have a loading of their own. Their
# clusters are found by the search of covclust().

# Free loadings must gain what chance gives once in 1,000 times. BIC asks more,
# but to free them needlessly does little harm.
loadings_price <- function(loadings) stats::qchisq(0.999, loadings)

# Returns the mode's `equal` fit if that holds. Otherwise the result also has
# the levels' `slopes` on their clusters in the data's units, their `pooling`
# weights and, unless it is nested, the `named` broad, middle and fine results.
free_mode <- function(data, modes, mode, blocks, equal, k, runtime) {
  freed <- FALSE
  result <- within_blocks(blocks, function(inside) {
    on.exit(release_memory(10 * sum(inside)^2))
    labels <- order_by_size(equal$labels[inside])
    try_on <- function(some, k) {
      among <- replace(inside, which(inside)[-some], FALSE)
      seen <- clearest_view(data, modes, mode, among, runtime)
      better_search(seen, order_by_size(labels[some]), k, runtime)
    }
    # A large mode is first tried on some of its levels.
    some <- sort(runs_of_variables(labels, seq_along(labels)))
    may_fail <- length(some) == length(labels) || !is.null(try_on(some, NULL))
    search <- if (may_fail) try_on(seq_along(labels), k)
    if (is.null(search)) {
      tuning <- equal$tuning
      if (!is.null(tuning$block)) {
        tuning <- tuning[tuning$block == blocks[inside][1], -1]
      }
      return(list(labels = labels, tuning = tuning))
    }
    freed <<- TRUE
    searched_levels(search, search$seen, runtime)
  })
  if (freed) result else equal
}

# The mode's `standardized` correlations, its plain covariance `s` and their
# `degrees`. Pooling the other modes averages their noise away, but it also
# loses whatever their levels have by themselves. It is used if the correlations
# then stand further out from sampling error.
clearest_view <- function(data, modes, mode, inside, runtime) {
  maps <- unique(list(
    pooled_map(data, modes, mode, inside), unpooled_map(data, mode, inside)
  ))
  views <- lapply(maps, function(map) {
    s <- mode_covariance(data, map, runtime, equalize = TRUE)
    covariance_moments(with_least_variance(s), map$degrees)
  })
  best <- which.max(vapply(views, function(view) {
    view$degrees * (sum(view$correlation^2) - sum(inside))
  }, numeric(1)))
  list(
    standardized = views[[best]], degrees = maps[[best]]$degrees,
    s = with_least_variance(plain_covariance(data, maps[[best]], runtime))
  )
}

# A level's cells can cancel when they are pooled.
with_least_variance <- function(s) {
  diagonal <- diagonal_places(nrow(s))
  s[diagonal] <- pmax(s[diagonal], distance_rounding * max(s), 1e-300)
  s
}

# Laxer than covclust()'s, since a level that is left out is not pooled, which
# weakens the other modes too.
mode_fdr <- 0.1

# The search and what it has `seen`, or NULL if the equal loadings of `labels`
# hold. NULL also if it cannot give `k` clusters, since each needs two members.
# With `k`, all levels are assigned.
better_search <- function(seen, labels, k, runtime) {
  search_for <- function(k, fdr) {
    plain <- covariance_moments(seen$s, seen$degrees)
    search_moments(seen$standardized, k, list(fdr = fdr), runtime, plain)
  }
  possible <- k[k <= nrow(seen$s) / 2]
  if (length(k) > 0 && length(possible) == 0) {
    return(NULL)
  }
  search <- if (length(possible) != 1) search_for(possible, mode_fdr)
  if (length(k) > 0) search <- search_for(search$wanted %||% possible, 1)
  free <- found_memberships(search)
  if (length(free) == 0 || max(free[[1]]$labels) < search$wanted) {
    return(NULL)
  }
  holds <- has_equal_loadings(
    seen$s, labels, free, seen$degrees, loadings_price, runtime
  )
  if (!holds) c(search, list(seen = seen))
}

searched_levels <- function(search, seen, runtime) {
  memberships <- lapply(search$levels, `[[`, "membership")
  bic <- vapply(memberships, free_loadings_bic, numeric(1),
    s = seen$s, degrees = seen$degrees, price = loadings_price,
    runtime = runtime
  )
  k <- vapply(memberships, function(found) max(found$labels), integer(1))
  levels <- lapply(seq_along(k), function(level) {
    c(
      searched_level(memberships[[level]], seen, runtime),
      list(tuning = data.frame(k, bic, chosen = seq_along(k) == level))
    )
  })
  c(levels[[search$default]], list(named = levels[search$named]))
}

# Each cluster's slopes are mostly positive, with a mean square of 1, so that
# its latent values keep the scale of the data. Its pooling weights are those of
# least error.
searched_level <- function(membership, seen, runtime) {
  labels <- order_by_size(membership$labels)
  inside <- labels > 0
  of_own <- function(x) c(1, cluster_totals(x, labels))[labels + 1]
  to_unit <- function(x) x / sqrt(of_own(x^2) / of_own(inside + 0))
  loadings <- membership$weights
  loadings <- loadings * ifelse(of_own(loadings^3) < 0, -1, 1)
  sd <- sqrt(diag(seen$s))
  weights <- loadings / pmax(1 - loadings^2, least_noise_share)
  r <- seen$standardized$correlation[inside, inside]
  list(
    labels = labels, slopes = to_unit(loadings * sd),
    pooling = ifelse(inside, to_unit(weights), 1),
    tree = build_tree(
      stats::as.dist(1 - abs(r)), "ward.D", runtime, "1 - |correlation|"
    )
  )
}

# For each of the array's levels, broad to fine, the list of its modes. Each
# mode has a default of its own, so their combination may be a fourth.
mode_levels <- function(modes) {
  at <- function(place) {
    lapply(modes, function(mode) mode$named[[place]] %||% mode)
  }
  levels <- c(list(modes), lapply(seq_along(level_names), at))
  counts <- vapply(levels, function(level) {
    sum(vapply(level, function(mode) max(mode$labels), numeric(1)))
  }, numeric(1))
  rising <- order(counts)
  places <- order(rising)
  arranged <-
    arrange_levels(counts[rising], counts[rising], places[1], places[-1])
  c(list(levels = levels[rising[arranged$kept]]), arranged)
}
