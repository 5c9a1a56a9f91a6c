test_that("cohesion is the weighted mean correlation, and its loss is found", {
  set.seed(1)
  a <- block_data(80)$x
  b <- cbind(gaussian_matrix(60, 7), 5 + 3 * block_data(60)$x[, -(1:7)])
  colnames(b) <- colnames(a)
  fit <- covclust(block_data()$x)
  result <- cluster_differences(fit, a, b, times = 999)
  w <- tcrossprod(fit$strength[1:7]) * (1 - diag(7))
  expect_equal(
    result$difference[1], sum(w * (cor(a) - cor(b))[1:7, 1:7]) / sum(w)
  )
  expect_identical(result$p_adjusted < 0.05, c(TRUE, FALSE, FALSE))
})

test_that("p-values are uniform for clusters fitted to both groups", {
  set.seed(2)
  p <- replicate(15, {
    x <- factor_data(110, rep(6, 10), loadings = c(0.7, 0.9))$x
    cluster_differences(
      covclust(x), x[1:30, ], x[-(1:30), ], times = 199
    )$p_value
  }, FALSE)
  expect_gt(suppressWarnings(ks.test(unlist(p), "punif"))$p.value, 0.01)
  expect_lt(mean(unlist(p) < 0.05), 0.1)
})

test_that("clusters fitted to one group are refused", {
  set.seed(3)
  a <- block_data(80)$x
  b <- block_data(80)$x
  fits <- list(
    covclust(a), covclust(a, transform = "rank"),
    covclust(as_covariance(cov(a), 80))
  )
  for (fit in fits) {
    expect_refused(cluster_differences(fit, b, a), "unsupported", "`b` alone")
  }
})
