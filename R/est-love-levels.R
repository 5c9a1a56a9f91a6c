# The levels of the refined love(), each of which is a model as
# fit_love_model() gives.

# `counted` is the model with as many clusters as there are factors. It is the
# middle level, between those of covclust()'s search. Returns the `levels`, the
# `default` among them, and the `choice` for bundle_levels().
love_levels <- function(counted, job, settings) {
  found <- job$search$levels
  main <- found[[job$search$default]]
  holds <- counted$holds
  by_modules <- level_origin(main) == "modules" && (!holds || counted$k == 0)
  job$runtime$stage("Fitting the levels")
  if (!holds) counted <- core_members(counted, job, settings$core)
  top <- if (holds || by_modules) found[[1]] else main
  levels <- list(
    broad_model(top, counted, job, settings), counted,
    fine_model(found[[length(found)]], by_modules, counted, job, settings)
  )
  present <- lengths(levels) > 0
  places <- pmax(cumsum(present), 1L)
  list(
    levels = levels[present], choice = list(named = places),
    default = places[if (holds || by_modules) 3 else 1]
  )
}

# NULL unless the `level` is broad enough. Where the model holds, it must be far
# broader to be of use.
broad_model <- function(level, counted, job, settings) {
  most <- if (counted$holds) counted$k / 2 else max_rotated_factors
  if (level_origin(level) == "modules" || max(level$membership$labels) > most) {
    return(NULL)
  }
  model <-
    fit_love_model(job$moments, NULL, level$membership, settings, job$runtime)
  if (!is.null(model)) {
    with_origin(core_members(model, job, settings$core), counted, level)
  }
}

# The modules alone, or else those that the `counted` model leaves out with it.
fine_model <- function(level, alone, counted, job, settings) {
  if (level_origin(level) != "modules") {
    return(NULL)
  }
  tight <- level$membership
  model <- if (alone) {
    module_model(level, job$search$neighbours, settings, job)
  } else {
    orphans <- orphan_clusters(rowSums(counted$loadings != 0), tight)
    with_module_factors(counted, tight, orphans, job)
  }
  with_origin(model, counted, level)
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
