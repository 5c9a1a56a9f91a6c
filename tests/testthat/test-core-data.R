test_that("dense, sparse and given moments are one correlation matrix", {
  set.seed(6)
  runtime <- new_runtime()
  data <- sparse_block_data(40)
  data$x[, 2] <- data$sparse[, 2] <- 1e9 + rnorm(40)
  r <- unname(cor(data$x))
  w <- list(labels = c(0L, data$labels[-1]), weights = rnorm(18))
  indicator <- outer(w$labels, 1:3, "==") * w$weights
  dense <- standardize(data$x, runtime)
  sparse <- standardize(data$sparse, runtime)
  for (moments in list(dense, sparse, as_moments(dense, runtime))) {
    expect_equal(core_correlation(moments, runtime), r)
    expect_equal(
      core_cluster_gram(moments, w, runtime),
      t(indicator) %*% r %*% indicator
    )
    expect_equal(moments$sd, unname(apply(data$x, 2, sd)))
  }
  expect_equal(
    core_sample_squares(sparse, runtime), rowSums(scale(data$x)^2) / 39,
    tolerance = 1e-6
  )
  weights <- runif(40)
  for (values in list(data$x, data$sparse)) {
    expect_equal(
      core_correlation(standardize(values, runtime, weights), runtime),
      unname(cov.wt(data$x, weights^2, cor = TRUE)$cor),
      tolerance = 1e-6
    )
  }
})

test_that("sparse products are the dense ones, over several tiles", {
  set.seed(22)
  sparse <- Matrix::rsparsematrix(2300, 600, 0.1)
  sparse[1:1100, 5] <- 0
  r <- unname(cor(as.matrix(sparse)))
  with_each_kernel(function(runtime) {
    samples <- standardize(sparse, runtime)
    expect_equal(core_correlation(samples, runtime), r)
    for (width in c(1, 13, 24, 70)) {
      v <- gaussian_matrix(600, width)
      expect_equal(core_times_correlation(samples, v, runtime), r %*% v)
    }
  })
})
