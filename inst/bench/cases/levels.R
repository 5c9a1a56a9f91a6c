# How well the middle level predicts new samples, and how often the fine modules
# of single cells recur.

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
        sets <- wgcna_modules(x, minModuleSize = 20)
        labels <- rep(seq_along(sets), lengths(sets))
        c(0, labels)[match(colnames(x), unlist(sets), 0) + 1]
      })
    }
  )
}

recurrence <- function(counts) {
  halves <- split(sample(nrow(counts)), rep_len(1:2, nrow(counts)))
  sets <- lapply(halves, function(rows) {
    fit <- covclust(counts[rows, ], transform = "counts")
    cluster_sets(at_level(fit, "fine"))
  })
  jaccard <- overlaps(sets[[1]], sets[[2]], colnames(counts))$jaccard
  mean(c(apply(jaccard, 1, max), apply(jaccard, 2, max)) >= 0.5)
}

if (has_real_data()) {
  means <- print_scores(
    "Variance predicted in new samples",
    t(sapply(present(predicted_sets), predictions))
  )
  report("The middle level", means[["middle"]], 0.42)
  report("Told k, less K-means on lines", means[["told_k"]] - means[["lines"]])
}
if (has_real_data("genes/kang")) {
  counts <- real_set("genes/kang")$counts
  report("Modules that recur", mean(replicate(4, recurrence(counts))), 0.67)
}
