# Other methods, as functions of samples x variables data. None is told the
# number of clusters. Methods for genes give sets, and those for items labels.

as_sets <- function(labels, x) {
  split(colnames(x)[labels > 0], labels[labels > 0])
}

# blockwiseModules() needs its own cor() on the search path.
with_wgcna <- function(code) {
  suppressMessages(library(WGCNA))
  on.exit(detach("package:WGCNA"))
  utils::capture.output(result <- suppressWarnings(code))
  result
}

# As in WGCNA's tutorial.
wgcna_modules <- function(x) {
  with_wgcna({
    power <- WGCNA::pickSoftThreshold(x)$powerEstimate
    as_sets(x = x, WGCNA::blockwiseModules(
      x,
      power = if (is.na(power)) 6 else power, minModuleSize = 20,
      numericLabels = TRUE
    )$colors)
  })
}

# WGCNA's modules under twelve settings, all for modules as small as five genes.
wgcna_grid <- function(x) {
  found <- list()
  for (type in c("unsigned", "signed hybrid")) {
    for (power in c(3, 6, 12)) {
      distances <- with_wgcna(
        1 - WGCNA::TOMsimilarity(WGCNA::adjacency(x, NULL, type, power))
      )
      tree <- fastcluster::hclust(stats::as.dist(distances), "average")
      for (pam in c(FALSE, TRUE)) {
        found[[paste(type, power, if (pam) "PAM")]] <-
          as_sets(x = x, with_wgcna(dynamicTreeCut::cutreeDynamic(
            tree,
            distM = distances, minClusterSize = 5, deepSplit = 4, pamStage = pam
          )))
      }
    }
  }
  found
}

# The average-linkage tree of correlations whose singular values are raised to a
# `power`. It has no model, and finds clusters in pure noise.
tempered_tree <- function(x, power) {
  parts <- svd(scale(x))
  r <- stats::as.dist(stats::cor(t(parts$v) * parts$d^power))
  labels <- stats::cutree(
    stats::hclust(1 - r, "average"),
    h = 1 - tanh(3 * stats::mad(r))
  )
  as_sets(labels * (tabulate(labels)[labels] >= 3), x)
}

# The modules of each peer. COVCLUST_PEERS=no leaves out the slow ones.
gene_peers <- function(x, power) {
  slow <- Sys.getenv("COVCLUST_PEERS") != "no" && installed("WGCNA")
  c(
    list(tempered_tree = tempered_tree(x, power)),
    if (slow) c(list(wgcna = wgcna_modules(x)), grid = wgcna_grid(x))
  )
}

# Of the columns for WGCNA's grid, keeps the one with the best mean.
with_best_of_grid <- function(scores) {
  grid <- startsWith(colnames(scores), "grid.")
  if (!any(grid)) {
    return(scores)
  }
  best <- names(which.max(family_means(scores[, grid, drop = FALSE])))
  cat("WGCNA's best setting:", sub("grid.", "", best), "\n")
  cbind(scores[, !grid, drop = FALSE], wgcna_tuned = scores[, best])
}

# Horn's parallel analysis, and each item's largest promax loading.
promax_labels <- function(x) {
  values <- function(x) eigen(stats::cor(x), TRUE, only.values = TRUE)$values
  chance <- rowMeans(replicate(5, values(apply(x, 2, sample))))
  count <- max(which.min(values(x) > chance) - 1, 1)
  axes <- suppressWarnings(psych::fa(stats::cor(x), count, rotate = "Promax"))
  max.col(abs(axes$loadings))
}

# Exploratory graph analysis with its defaults, which take polychoric
# correlations from the answers as they were given. Lone items get 0. Where that
# fails, it gets the same filled numbers as the others.
ega_labels <- function(data) {
  ega <- function(x, ...) quietly(EGAnet::EGA(x, ..., plot.EGA = FALSE))$wc
  labels <- tryCatch(ega(data$answers), error = function(e) {
    ega(data$x, corr = "pearson")
  })
  replace(as.vector(labels), is.na(labels), 0)
}

# The best of five runs of Leiden's method for modularity.
best_leiden <- function(graph, weights, resolution = 1) {
  tries <- replicate(5, simplify = FALSE, igraph::cluster_leiden(
    graph, "modularity", weights, resolution,
    n_iterations = 3
  )$membership)
  quality <- vapply(tries, function(labels) {
    igraph::modularity(graph, labels, weights, resolution)
  }, numeric(1))
  tries[[which.max(quality)]]
}

# Modularity on the sizes of the entries of the correlations' fourth root. It
# has no model, and finds clusters in pure noise.
root_labels <- function(x) {
  parts <- eigen(stats::cor(x), TRUE)
  half <- t(parts$vectors) * pmax(parts$values, 1e-8)^(1 / 8)
  graph <- igraph::graph_from_adjacency_matrix(
    abs(stats::cov2cor(crossprod(half))), "max",
    weighted = TRUE, diag = FALSE
  )
  best_leiden(graph, igraph::E(graph)$weight, 1.25)
}

# Each takes a whole data set.
item_peers <- function() {
  c(
    if (installed("psych")) list(promax = \(data) promax_labels(data$x)),
    if (installed("igraph")) list(root = function(data) root_labels(data$x)),
    if (installed("EGAnet")) list(ega = ega_labels)
  )
}
