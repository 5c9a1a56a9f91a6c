# The levels of the refined pabm(): the block model's communities, and those of
# the highest modularity at a lower and at a higher resolution.

network_resolutions <- c(broad = 0.5, middle = 1, fine = 2)

# A result for each of the levels with these `names`.
modular_levels <- function(job, names) {
  job$runtime$stage("Finding further levels")
  found <- core_fit_modular(
    job$graph, network_resolutions[names], start_count(job$graph), job$runtime
  )
  lapply(seq_along(names), function(j) {
    further_level(found[, j], job, paste0(
      "This level has the best modularity at resolution ",
      network_resolutions[[names[j]]], "."
    ))
  })
}

further_level <- function(labels, job, chosen_by) {
  labels <- by_side(labels, job$network$sides)
  labels <- within_components(labels, job$network, NULL, job$runtime)
  at_limit <- max(labels) > most_communities(job$network)
  list(labels = labels, chosen_by = chosen_by, at_limit = at_limit)
}

# Returns results for the `levels`, broad to fine, and which is the `default`.
# The `result` is the middle one, unless it lies beyond one of the others.
around_default <- function(result, job) {
  levels <- modular_levels(job, c("broad", "fine"))
  k <- max(result$labels)
  # One community would say nothing.
  if (max(levels[[1]]$labels) == mode_count(job$network)) {
    levels[[1]] <- further_level(
      merged_to(2, result$labels, job), job,
      "This level joins the default's communities at least loss of modularity."
    )
  }
  place <- 2 + (k > max(levels[[2]]$labels)) - (k < max(levels[[1]]$labels))
  middle <- if (place == 2) list(NULL) else modular_levels(job, "middle")
  levels <- append(levels, middle, 1)
  levels[[place]] <- result
  counts <- vapply(levels, function(level) max(level$labels), integer(1))
  arranged <- arrange_levels(counts, rep(1, 3), place, 1:3)
  c(list(levels = levels[arranged$kept]), arranged)
}

refined_levels <- function(network, settings, runtime) {
  job <- new_network_job(with_counts(network, runtime), runtime)
  k <- settings[["k"]]
  result <- refined_communities(job, settings)
  result$labels <- within_components(result$labels, network, k, runtime)
  found <- if (is.null(k) && max(result$labels) > mode_count(network)) {
    around_default(result, job)
  } else {
    list(levels = list(result), default = 1)
  }
  c(found, list(weights = job$network$weights))
}
