# The levels of the refined pabm(): the block model's communities, and those of
# the highest modularity at a lower and at a higher resolution.

network_resolutions <- c(broad = 0.5, middle = 1, fine = 2)

# A result for each of the levels with these `names`.
modular_levels <- function(job, names) {
  job$runtime$stage("Finding further levels")
  resolutions <- network_resolutions[names]
  found <- core_fit_modular(
    job$graph, resolutions, start_seeds(job$graph), job$runtime
  )
  lapply(stats::setNames(seq_along(names), names), function(j) {
    labels <- found[, j]
    how <- paste0("has the best modularity at resolution ", resolutions[j], ".")
    if (max(labels) == 1) {
      labels <- planted_search(job$graph, 2, 2, job$runtime)$labels
      how <- "is the best division into two dense groups."
    }
    labels <- by_side(labels, job$network$sides)
    list(
      labels = within_components(labels, job$network, NULL, job$runtime),
      chosen_by = paste("This level", how), modular = TRUE
    )
  })
}

# Returns results for the `levels`, broad to fine, and which is the `default`.
# The `result` is the middle one, unless it lies beyond one of the others.
around_default <- function(result, job) {
  levels <- modular_levels(job, c("broad", "fine"))
  k <- max(result$labels)
  place <- 2 + (k > max(levels$fine$labels)) - (k < max(levels$broad$labels))
  levels <- c(
    levels[1], if (place == 2) list(NULL) else modular_levels(job, "middle"),
    levels[2]
  )
  levels[[place]] <- result
  counts <- vapply(levels, function(level) max(level$labels), integer(1))
  arranged <- arrange_levels(counts, rep(1, 3), place, 1:3)
  c(list(levels = unname(levels[arranged$kept])), arranged)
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
