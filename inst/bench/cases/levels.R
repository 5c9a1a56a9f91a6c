# How well the middle level predicts new samples.

# Each variable moves to the first principal component that it follows most.
kmeans_on_lines <- function(x, k) {
  x <- scale(x)
  tree <- stats::hclust(stats::as.dist(1 - abs(stats::cor(x))), "ward.D")
  labels <- stats::cutree(tree, k)
  for (sweep in 1:20) {
    lines <- vapply(unique(labels), function(g) {
      svd(x[, labels == g], 1, 0)$u[, 1]
    }, numeric(nrow(x)))
    labels <- max.col(abs(crossprod(x, lines)), "first")
  }
  labels
}

predictions <- function(name) {
  x <- real_set(name)$x
  k <- max(middle_labels(x[seq_len(nrow(x)) %% 3 > 0, ]))
  c(
    middle = predicted_share(x, middle_labels), k = k,
    told_k = predicted_share(x, function(x) covclust(x, k, fdr = 1)$labels),
    lines = predicted_share(x, function(x) kmeans_on_lines(x, k)),
    wgcna = if (installed("WGCNA")) {
      predicted_share(x, function(x) {
        sets <- wgcna_modules(x)
        labels <- rep(seq_along(sets), lengths(sets))
        c(0, labels)[match(colnames(x), unlist(sets), 0) + 1]
      })
    }
  )
}

if (has_real_data()) {
  means <- print_scores(
    "Variance predicted in new samples",
    t(sapply(present(predicted_sets), predictions))
  )
  report("The middle level", means[["middle"]], 0.42)
  report("Told k, less K-means on lines", means[["told_k"]] - means[["lines"]])
}
