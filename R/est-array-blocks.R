# Clustering a mode within blocks: its mean clusters, or all levels that vary.

# Puts the labels of the levels that are in back among all.
fill_in <- function(labels, found) replace(labels, labels > 0, found)

# What a result may hold for each level besides its label.
level_weights <- c("slopes", "pooling")

# Clusters the levels of each of a mode's `blocks` with `cluster(inside)`, which
# gives list(labels, tree, tuning), and joins the results. Small blocks stay
# whole.
within_blocks <- function(blocks, cluster) {
  if (max(blocks) == 1) {
    return(among_all(cluster(blocks > 0), blocks))
  }
  joined <- list(labels = blocks)
  for (block in seq_len(max(blocks))) {
    inside <- blocks == block
    if (!can_cluster(inside)) next
    result <- cluster(inside)
    joined$labels[inside] <-
      (max(joined$labels, blocks) + result$labels) * (result$labels > 0)
    for (name in intersect(level_weights, names(result))) {
      before <- joined[[name]] %||% rep(1, length(blocks))
      joined[[name]] <- replace(before, inside, result[[name]])
    }
    if (!is.null(result$tuning)) {
      joined$tuning <- rbind(joined$tuning, cbind(block, result$tuning))
    }
  }
  replace(joined, "labels", list(order_by_size(joined$labels)))
}

among_all <- function(result, active) {
  for (name in intersect(c("labels", level_weights), names(result))) {
    result[[name]] <- fill_in(active, result[[name]])
  }
  if (!is.null(result$named)) {
    result$named <- lapply(result$named, among_all, active)
  }
  result
}
