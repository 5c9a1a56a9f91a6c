local_findings()

test_that("preservation uses the shared variables", {
  set.seed(4)
  other <- cbind(block_data()$x[, 14:1], extra = rnorm(300))
  result <- cluster_preservation(fit, other, 50)
  expect_equal(result$shared, c(7, 6, 1))
  weights <- tcrossprod(fit$loadings[1:7]) * (1 - diag(7))
  expect_equal(
    result$density[1],
    sum(weights * cor(other[, paste0("g", 1:7)])) / sum(weights)
  )
  expect_true(is.na(result$z[3]))
  expect_equal(
    cluster_preservation(fit, covariance(other), 2)$density, result$density
  )
  expect_refused(cluster_preservation(fit, unname(other)), "names", "no var")
  colnames(other) <- paste0("G", colnames(other))
  expect_refused(cluster_preservation(fit, other), "names", "begin \"G")
  again <- simulate_array(60, "small")$x
  expect_gt(min(cluster_preservation(array_fit, again, 100, mode = 2)$z), 2)
  redrawn <- draw_graph(network$popularity, network$labels)
  expect_gt(min(quietly(cluster_preservation(network_fit, redrawn, 50))$z), 5)
})

test_that("preservation holds its level with units, gaps and drift", {
  set.seed(8)
  fit <- covclust(block_data(300, rep(5, 40))$x)
  noise <- function(n) {
    structure(gaussian_matrix(n, 200), dimnames = list(NULL, names(fit$labels)))
  }
  unit <- rep(1:10, 1:10)
  p <- quietly(rbind(
    cluster_preservation(fit, noise(10)[unit, ] + noise(55), 99, unit = unit),
    cluster_preservation(fit, apply(noise(60), 2, cumsum), 99),
    cluster_preservation(
      fit, replace(noise(60), sample(12000, 3000), NA), 99, na = "pairwise"
    )
  ))$p_value
  expect_lt(mean(p < 0.05), 0.1)
})
