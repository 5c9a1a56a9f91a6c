# The levels of the refined love(), each of which is a model as
# fit_love_model() gives.

# `counted` is the model with as many clusters as there are factors. It is the
# middle level, between those of covclust()'s search. Returns the `levels`, the
# `default` among them, and the `choice` for bundle_levels().
love_levels <- function(counted, job, settings) {
  search <- job$search
  found <- search$levels
  main <- found[[search$default]]
  count <- function(level) max(level$membership$labels)
  by_modules <- level_origin(main) == "modules" &&
    (!counted$holds || counted$k == 0)
  job$runtime$stage("Fitting the levels")
  if (!counted$holds) counted <- core_members(counted, job, settings$core)

  # Where the model holds, a broader level must be far broader to be of use.
  top <- if (counted$holds || by_modules) found[[1]] else main
  broad <- if (level_origin(top) != "modules" &&
    count(top) <= if (counted$holds) counted$k / 2 else max_rotated_factors) {
    model <- fit_love_model(
      job$moments, NULL, top$membership, settings, job$runtime
    )
    if (!is.null(model)) {
      with_origin(core_members(model, job, settings$core), counted, top)
    }
  }
  last <- found[[length(found)]]
  fine <- if (by_modules) {
    with_origin(
      module_model(last, search$neighbours, settings, job), counted, last
    )
  } else if (level_origin(last) == "modules") {
    orphans <- orphan_clusters(rowSums(counted$loadings != 0), last$membership)
    with_origin(
      with_module_factors(counted, last$membership, orphans, job), counted, last
    )
  }
  levels <- list(broad, counted, fine)
  present <- lengths(levels) > 0
  default <- if (by_modules || (counted$holds && present[3])) {
    3
  } else {
    2 - (!counted$holds && present[1])
  }
  places <- pmax(cumsum(present), 1L)
  list(
    levels = levels[present], default = places[default],
    choice = list(named = places)
  )
}

with_origin <- function(model, counted, level) {
  model$details <- counted$details
  model$details$chosen_by <- level_origins[[level$origin]]
  model
}

# Where the model does not hold, nearly every loading is significant. Only those
# of at least the `share` of their cluster's largest are kept.
core_members <- function(model, job, share) {
  sizes <- abs(model$loadings) / job$moments$sd
  if (ncol(sizes) == 0) {
    return(model)
  }
  largest <- apply(sizes, 2, max)
  model$loadings[sizes < share * rep(largest, each = nrow(sizes))] <- 0
  model$pure[own_entries(model$loadings, model$pure) == 0] <- 0L
  keep_clusters(model, which(colSums(model$loadings != 0) >= 2))
}

# The clusters of the `membership` of which the `labels` leave half or more
# unassigned, where members count by the variance that they share.
orphan_clusters <- function(labels, membership) {
  balance <- (sign(labels) - 0.5) * membership$weights^2
  which(cluster_totals(balance, membership$labels) <= 0)
}
