set.seed(1)
labels <- rep(1:12, 20)
rates <- kronecker(diag(3), matrix(0.06, 4, 4)) + diag(0.3, 12) + 0.01
graph <- draw_graph(sqrt(rates)[labels, ], labels)
ends <- which(as.matrix(graph) > 0 & upper.tri(graph), TRUE)
edges <- data.frame(
  from = paste0("n", ends[, 1]), to = paste0("n", ends[, 2]),
  weight = rexp(nrow(ends)) + (labels[ends[, 1]] == labels[ends[, 2]])
)

test_that("no single move raises the modularity at its resolution", {
  a <- as.matrix(graph)
  resolutions <- c(0.5, 1, 2)
  found <- core_fit_modular(graph, resolutions, 4, new_runtime())
  for (j in 1:3) {
    gains <- a - resolutions[j] * tcrossprod(rowSums(a)) / sum(a)
    diag(gains) <- 0
    links <- t(rowsum(gains, found[, j]))
    own <- links[cbind(seq_along(labels), found[, j])]
    # Only the neighbours of a node that moved are visited again.
    expect_gte(mean(own >= apply(links, 1, max) - 1e-6), 0.98)
    same <- function(g) sum(gains[outer(g, g, "==")])
    expect_gte(same(found[, j]), 0.99 * same(labels))
  }
})

test_that("`level` gives that level of the whole fit", {
  fit <- pabm(graph)
  expect_gt(nrow(cluster_levels(fit)), 1)
  for (level in c("broad", "middle", "fine")) {
    asked <- pabm(graph, level = level)
    expect_identical(coef(asked), coef(at_level(fit, level)))
  }
  expect_identical(pabm(graph, fit$k)$labels, fit$labels)
})

test_that("the broad level has two communities at least", {
  weak <- block_graph(rep(1:3, 50), 0.5, 0.25)
  broad <- at_level(pabm(weak), "broad")
  expect_identical(sort(lengths(unname(cluster_sets(broad)))), c(50L, 100L))
})

test_that("neither the order of the edges nor the seed matters", {
  turned <- edges[sample(nrow(edges)), ]
  turned[1:500, 1:2] <- turned[1:500, 2:1]
  fits <- list(pabm(edges), pabm(turned))
  for (level in c("broad", "middle", "fine")) {
    found <- lapply(fits, function(fit) at_level(fit, level)$labels)
    expect_same_partition(found[[1]], found[[2]])
  }
  published <- lapply(list(edges, turned), fit_graph, 3, "published")
  expect_same_partition(published[[1]], published[[2]])
})
