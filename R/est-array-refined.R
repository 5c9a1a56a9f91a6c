# The refined method of cod_array().

max_mode_cycles <- 5

# Up to 10 clusters however few the levels, and half of them up to 50.
default_mode_k <- function(levels) {
  seq_len(min(levels - 1, max(10, min(levels %/% 2, 50))))
}

# `blocks` holds for each mode the groups to cluster within: the mean clusters,
# or else 1 for every level that varies.
refined_modes <- function(data, blocks, settings, runtime) {
  modes <- lapply(blocks, function(g) list(labels = as_singletons(g)))
  clustered <- which(vapply(blocks, can_cluster, logical(1)))
  for (cycle in seq_len(max_mode_cycles)) {
    before <- lapply(modes, `[[`, "labels")
    for (mode in clustered) {
      runtime$stage(paste0("Clustering mode ", mode, ", round ", cycle))
      modes[[mode]] <- refine_mode(
        data, mode, lapply(modes, `[[`, "labels"), blocks[[mode]],
        cycle > 1, settings[["k"]][[mode]], runtime
      )
    }
    if (identical(before, lapply(modes, `[[`, "labels"))) break
  }
  modes
}

# Standardising the cells helps with few observations, but splits clusters whose
# noise varies when there are many. So S proposes, and C, unstandardised,
# decides.
refine_mode <- function(data, mode, labels, blocks, has_previous, k, runtime) {
  previous <- labels[[mode]]
  # One cluster may mean no structure, and summing it would leave a single
  # fibre.
  labels <- lapply(labels, function(g) if (max(g) == 1) as_singletons(g) else g)
  within_blocks(blocks, function(inside) {
    on.exit(release_memory(10 * sum(inside)^2))
    labels[[mode]] <- as.integer(inside)
    map <- fibre_map(data, mode, labels, 0.5, TRUE)
    degrees <- max(map$fibre) * (nrow(data$values) - 1)
    sizes <- k %||% utils::head(
      default_mode_k(sum(inside)), max(degrees %/% 2, 1)
    )
    result <- propose_partitions(
      mode_covariance(data, map, runtime), sizes, runtime
    )
    if (has_previous) {
      result$partitions <- cbind(
        order_by_size(previous[inside]), result$partitions
      )
    }
    release_memory(10 * sum(inside)^2)
    map$weight <- map$weight * data$sd
    scores <- core_block_model_bic(
      mode_covariance(data, map, runtime, equalize = TRUE), result$partitions,
      degrees, runtime
    )
    best <- which.min(scores)
    counts <- cluster_counts(result$partitions)
    list(
      labels = order_by_size(result$partitions[, best]), tree = result$tree,
      tuning = if (length(k) != 1) least_by_k(counts, scores, "bic", best)
    )
  })
}

propose_partitions <- function(s, sizes, runtime) {
  tree <- build_tree(
    core_profile_distances(s, runtime), "ward.D", runtime,
    "Ward distance of covariances"
  )
  tree$height <- sqrt(tree$height)
  cuts <- as.matrix(stats::cutree(tree, sizes))
  list(tree = tree, partitions = core_move_to_profiles(s, cuts, runtime))
}

# A tuning table with the least score for each number of clusters.
least_by_k <- function(k, scores, name, best) {
  rows <- order(k, seq_along(k) != best, scores)
  rows <- rows[!duplicated(k[rows])]
  stats::setNames(
    data.frame(k[rows], scores[rows], rows == best), c("k", name, "chosen")
  )
}
