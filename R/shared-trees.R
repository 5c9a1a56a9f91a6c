# Hierarchical trees.

# `method` is "single", "complete", "average" or "ward.D". `label` names the
# distance.
build_tree <- function(distances, method, runtime, label = NULL) {
  tree <- core_build_tree(distances, method, runtime)
  details <- list(labels = NULL, method = method, dist.method = label)
  structure(c(tree, details), class = "hclust")
}

# The middle of the range of heights at which a tree has `k` clusters.
alpha_for_k <- function(tree, k) {
  heights <- c(0, tree$height, max(tree$height))
  merges <- length(tree$order) - k
  (heights[merges + 1] + heights[merges + 2]) / 2
}
