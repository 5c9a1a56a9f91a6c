# The 12,625 probes of the ALL data, against WGCNA.

# The squared off-diagonal error of L C L' as a prediction of the correlations
# of `test`, as a share of that of predicting zeros. L and C are fitted to
# `train` for the given clusters.
held_out_error <- function(labels, train, test) {
  core <- asNamespace("covclust")
  runtime <- core$new_runtime()
  train <- core$standardize(train, runtime)
  test <- core$standardize(test, runtime)
  start <- core$core_rough_loadings(
    train, labels, rep(1, length(labels)), TRUE, runtime
  )
  membership <- core$refine_clusters(
    train, start, list(signed = TRUE, fdr = 1), runtime,
    moves = "none"
  )
  factors <- core$factor_correlation(train, membership, runtime)
  sums <- function(power) {
    diag(core$cluster_totals(membership$weights^power, membership$labels))
  }
  observed <- core$core_cluster_gram(test, membership, runtime) - sums(2)
  pairs <- tcrossprod(diag(sums(2))) - sums(4)
  total <- sum(tcrossprod(test$values)^2) - length(labels)
  1 + sum(factors^2 * pairs - 2 * factors * observed) / total
}

# The level that assigns the most variables, as WGCNA's modules aim to.
widest_level <- function(fit) {
  at_level(fit, which.max(cluster_levels(fit)$assigned))
}

if (installed("ALL")) {
  probes <- package_data("ALL", "ALL")
  x <- t(Biobase::exprs(probes))
  if (installed("WGCNA")) {
    # blockwiseModules() needs its own cor() on the search path.
    suppressMessages(library(WGCNA))
    modules <- function(x) {
      as.integer(blockwiseModules(x, power = 6, numericLabels = TRUE)$colors)
    }
    half <- sample(nrow(x), nrow(x) / 2)
    error <- function(labels) held_out_error(labels, x[half, ], x[-half, ])
    peer <- error(modules(x[half, ]))
    report(
      "Held-out error, against WGCNA's",
      error(unname(widest_level(covclust(x[half, ]))$labels)),
      at_most = signif(peer, 3)
    )
    detach("package:WGCNA")
  }
  report_memory(
    "covclust(): peak memory", peak_memory(covclust(data), probes), 1
  )
  report_memory("love(): peak memory", peak_memory(love(data), probes), 1)
  report_memory("cod(), tuned: peak memory", peak_memory(cod(data), probes), 3)

  report_ratio(
    "Time of k = 300 over the default's",
    timed(suppressWarnings(covclust(probes, 300))), timed(covclust(probes)),
    at_most = 3
  )
  sex <- c("41214_at", "38355_at", "37583_at", "38446_at")
  labels <- cluster_labels(covclust(probes))
  report(
    "Size of the clusters with the sex probes", sum(labels %in% labels[sex]),
    at_most = 40
  )

  top <- probes[order(-apply(x, 2, stats::var))[1:2000], ]
  lineage <- associate_traits(covclust(top), top, substr(top$BT, 1, 1) == "T")
  report("Best correlation with lineage", max(abs(lineage$correlation)), 0.9)
}
