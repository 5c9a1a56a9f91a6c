# The refined method of cod_array(). It fits the paper's model, with equal
# loadings, and frees the loadings of each mode where that fails.

max_mode_cycles <- 5

# `blocks` holds for each mode the groups to cluster within: the mean clusters,
# or else 1 for every level that varies.
refined_modes <- function(data, blocks, settings, runtime) {
  clustered <- which(vapply(blocks, can_cluster, logical(1)))
  cycle_over <- function(modes, stage, step) {
    for (cycle in seq_len(max_mode_cycles)) {
      before <- lapply(modes, `[[`, "labels")
      for (mode in clustered) {
        runtime$stage(paste0(stage, " mode ", mode, ", round ", cycle))
        modes[[mode]] <- step(modes, mode, cycle)
      }
      if (identical(before, lapply(modes, `[[`, "labels"))) break
    }
    modes
  }
  alone <- lapply(blocks, function(g) list(labels = as_singletons(g)))
  equal <- cycle_over(alone, "Clustering", function(modes, mode, cycle) {
    equal_mode(
      data, modes, mode, blocks[[mode]], cycle > 1, settings[["k"]][[mode]],
      runtime
    )
  })
  modes <- cycle_over(equal, "Testing", function(modes, mode, cycle) {
    free_mode(
      data, modes, mode, blocks[[mode]], equal[[mode]], settings[["k"]][[mode]],
      runtime
    )
  })
  given <- which(lengths(settings[["k"]]) == 1 & !settings$nested)
  for (mode in intersect(clustered, given)) {
    modes[[mode]] <-
      with_unfolded_tree(data, modes, mode, settings[["k"]][[mode]], runtime)
  }
  modes
}

# Standardising the cells helps with few observations, but splits clusters whose
# noise varies when there are many. So the standardised cells propose, and the
# plain ones decide.
equal_mode <- function(data, modes, mode, blocks, has_previous, k, runtime) {
  within_blocks(blocks, function(inside) {
    on.exit(release_memory(10 * sum(inside)^2))
    map <- pooled_map(data, modes, mode, inside)
    result <- equal_partitions(
      mode_covariance(data, map, runtime),
      k %||% equal_counts(sum(inside), map$degrees), runtime
    )
    if (has_previous) {
      result$partitions <- cbind(
        order_by_size(modes[[mode]]$labels[inside]), result$partitions
      )
    }
    release_memory(10 * sum(inside)^2)
    scores <- core_block_model_bic(
      plain_covariance(data, map, runtime), result$partitions, map$degrees,
      runtime
    )
    best <- which.min(scores)
    counts <- cluster_counts(result$partitions)
    list(
      labels = order_by_size(result$partitions[, best]), tree = result$tree,
      tuning = if (length(k) != 1) least_by_k(counts, scores, "bic", best)
    )
  })
}

# A tuning table with the least score for each number of clusters.
least_by_k <- function(k, scores, name, best) {
  rows <- order(k, seq_along(k) != best, scores)
  rows <- rows[!duplicated(k[rows])]
  stats::setNames(
    data.frame(k[rows], scores[rows], rows == best), c("k", name, "chosen")
  )
}
