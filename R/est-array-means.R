# The first layer of the nested model: a checkerboard of means. `values` are the
# raw observations x cells.

max_mean_clusters <- 10

# More clusters must predict held-out observations better by this many standard
# errors. Errors of the mean share the covariance's clusters, so a criterion
# that takes them for independent would find those again as mean clusters.
mean_cluster_z <- 2

mean_clusters <- function(values, active, splits, runtime) {
  n <- nrow(values)
  check_sample_count(n, "x", min_split_samples)
  tests <- replicate(splits, sample.int(n, n %/% 2), simplify = FALSE)
  values <- values - mean(values)
  values <- values / max(abs(range(values)))
  mean_of <- function(rows) {
    drop(core_product(t(tabulate(rows, n) / length(rows)), values, runtime))
  }
  halves <- lapply(tests, function(test) {
    list(test = test, mean = mean_of(seq_len(n)[-test]))
  })
  overall <- mean_of(seq_len(n))
  labels <- active
  for (mode in rep(which(vapply(active, can_cluster, logical(1))), 2)) {
    others <- lapply(
      labels, function(g) if (max(g) == 1) as_singletons(g) else g
    )
    k <- count_mean_clusters(values, halves, mode, others, runtime)
    labels[[mode]] <- order_by_size(
      mean_partitions(overall, mode, others, k, runtime)[[1]]
    )
  }
  labels
}

# The mean of `means` in each block of the clusters.
checkerboard <- function(means, labels) {
  blocks <- cell_blocks(labels)
  cluster_totals(means, blocks) / tabulate(blocks)
}

# K-means on the mode's levels for each `k`, with the other modes' clusters
# pooled.
mean_partitions <- function(means, mode, labels, k, runtime) {
  labels[[mode]] <- as_singletons(labels[[mode]])
  dims <- vapply(labels, max, numeric(1))
  pooled <- checkerboard(means, labels) * sqrt(tabulate(cell_blocks(labels)))
  points <- matrix(
    aperm(array(pooled, dims), c(mode, seq_along(dims)[-mode])), dims[mode]
  )
  lapply(k, function(count) {
    fill_in(labels[[mode]], run_kmeans(points, count, runtime, starts = 5))
  })
}

count_mean_clusters <- function(values, halves, mode, labels, runtime) {
  k <- seq_len(min(max_mean_clusters, sum(labels[[mode]] > 0) %/% 2))
  # For each split, the loss of each held-out observation under each k.
  losses <- lapply(halves, function(half) {
    partitions <- mean_partitions(half$mean, mode, labels, k, runtime)
    fitted <- vapply(partitions, function(g) {
      labels[[mode]] <- g
      c(0, checkerboard(half$mean, labels))[cell_blocks(labels) + 1]
    }, half$mean)
    products <- core_product(values, fitted, runtime)[half$test, , drop = FALSE]
    t(colSums(fitted^2) - 2 * t(products))
  })
  average <- function(f) Reduce(`+`, lapply(losses, f)) / length(losses)
  best <- which.min(average(colMeans))
  excess <- average(function(x) colMeans(x - x[, best]))
  error <- average(
    function(x) apply(x - x[, best], 2, stats::sd) / sqrt(nrow(x))
  )
  which.max(excess <= mean_cluster_z * error)
}
