# A second start for a mode with a given number of clusters. Where the model
# fails, a plain tree often divides the levels better than its fit does.

# Ward's tree on the correlations of the unfolded array, cut into `k` clusters,
# if those explain more than the mode's own. Otherwise the mode as it is.
with_unfolded_tree <- function(data, modes, mode, k, runtime) {
  found <- modes[[mode]]
  if (k == 1) {
    return(found)
  }
  active <- data$active[[mode]]
  inside <- active > 0
  on.exit(release_memory(10 * sum(inside)^2))
  s <- mode_covariance(data, unpooled_map(data, mode, inside), runtime)
  tree <- build_tree(
    stats::as.dist(1 - stats::cov2cor(with_least_variance(s))), "ward.D",
    runtime, "1 - correlation"
  )
  labels <- order_by_size(stats::cutree(tree, k))
  seen <- clearest_view(data, modes, mode, inside, runtime)
  explained <- vapply(
    list(labels, found$labels[inside]), explained_variance, numeric(1),
    seen$standardized$correlation, runtime
  )
  # The two may be one partition, and then differ by rounding.
  if (explained[1] <= explained[2] * (1 + 1e-8)) {
    return(found)
  }
  result <- list(labels = labels)
  if (!is.null(found$slopes) && min(tabulate(labels)) > 1) {
    start <- list(labels = labels, weights = rep(1, length(labels)))
    fitted <- core_fit_loadings(seen$standardized, start, TRUE, runtime)
    result <- searched_level(fitted, seen, runtime)
  }
  among_all(replace(result, "tree", list(tree)), active)
}

# The sum over the clusters of the variance of their first principal components.
explained_variance <- function(labels, r, runtime) {
  clusters <- split(which(labels > 0), labels[labels > 0])
  sum(vapply(clusters, function(members) {
    block <- r[members, members, drop = FALSE]
    v <- core_leading_eigenvectors(block, 1, runtime)
    sum(v * (block %*% v))
  }, numeric(1)))
}
