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

wgcna_modules <- function(x, network = "unsigned", ...) {
  with_wgcna({
    power <- WGCNA::pickSoftThreshold(x, networkType = network)$powerEstimate
    as_sets(x = x, WGCNA::blockwiseModules(
      x,
      power = if (is.na(power)) 6 else power, networkType = network,
      numericLabels = TRUE, ...
    )$colors)
  })
}

# Members lie beyond four median absolute deviations of a component.
ica_modules <- function(x) {
  count <- min(100, nrow(x) %/% 2)
  sources <- fastICA::fastICA(t(scale(x)), count, method = "C")$S
  lapply(seq_len(count), function(j) {
    centred <- sources[, j] - stats::median(sources[, j])
    colnames(x)[abs(centred) > 4 * stats::mad(centred)]
  })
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

gene_peers <- function(power) {
  c(
    if (installed("WGCNA")) {
      list(
        wgcna = function(x) wgcna_modules(x, minModuleSize = 20),
        wgcna_small = function(x) {
          wgcna_modules(x, "signed hybrid", minModuleSize = 5, deepSplit = 4)
        }
      )
    },
    if (installed("fastICA")) list(ica = ica_modules),
    list(tempered_tree = function(x) tempered_tree(x, power))
  )
}

# Horn's parallel analysis, and each item's largest promax loading.
promax_labels <- function(x) {
  values <- function(x) eigen(stats::cor(x), TRUE, only.values = TRUE)$values
  chance <- rowMeans(replicate(5, values(apply(x, 2, sample))))
  count <- max(which.min(values(x) > chance) - 1, 1)
  max.col(abs(stats::factanal(x, count, rotation = "promax")$loadings))
}

# The recipe of exploratory graph analysis (Golino and Epskamp 2017): the
# graphical lasso with the least extended BIC, and then walktrap.
ega_labels <- function(x) {
  r <- stats::cor(x)
  n <- nrow(x)
  penalties <- max(abs(r[upper.tri(r)])) * 10^seq(0, -1, length.out = 20)
  path <- lapply(penalties, function(penalty) {
    glasso::glasso(r, penalty, penalize.diagonal = FALSE)$wi
  })
  ebic <- vapply(path, function(k) {
    n * (sum(r * k) - determinant(k)$modulus) +
      sum(k[upper.tri(k)] != 0) * (log(n) + 2 * log(ncol(x)))
  }, numeric(1))
  graph <- igraph::graph_from_adjacency_matrix(
    abs(stats::cov2cor(path[[which.min(ebic)]])), "max",
    weighted = TRUE, diag = FALSE
  )
  igraph::cluster_walktrap(graph)$membership
}

item_peers <- function() {
  c(
    list(promax = promax_labels),
    if (installed("glasso") && installed("igraph")) list(ega = ega_labels)
  )
}
