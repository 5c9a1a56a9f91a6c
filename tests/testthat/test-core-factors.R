test_that("factor counts and components agree with a full decomposition", {
  set.seed(7)
  runtime <- new_runtime()
  # Few variables, few samples, and too many of both for a full spectrum.
  for (shape in list(c(200, 10), c(60, 40), c(520, 110))) {
    x <- factor_data(shape[1], rep(shape[2], 5), noise = 10)$x
    found <- counted_factors(x, runtime)
    expect_equal(found$strong, reference_factor_count(x))
    expect_equal(found$count, 5)
    exact <- eigen(cor(x), symmetric = TRUE)
    expect_equal(
      colSums(found$components^2), exact$values[1:5], tolerance = 1e-3
    )
    expect_equal(
      tcrossprod(found$components),
      exact$vectors[, 1:5] %*% (exact$values[1:5] * t(exact$vectors[, 1:5])),
      tolerance = 1e-3
    )
  }
})

test_that("whitening finds factors that correlate too much for eigenvalues", {
  set.seed(8)
  runtime <- new_runtime()
  x <- factor_data(1000, rep(10, 4), rho = 0.93, loadings = c(0.8, 0.9))$x
  found <- counted_factors(x, runtime)
  expect_lt(found$strong, 4)
  expect_equal(found$count, 4)
})

test_that("noise at the edge of a wide spectrum does not hide weak factors", {
  set.seed(14)
  runtime <- new_runtime()
  counts <- replicate(4, {
    x <- factor_data(200, rep(400, 6), rho = 0.97, loadings = c(0.8, 0.9))$x
    counted_factors(x, runtime)$count
  })
  expect_identical(counts, rep(6L, 4))
})
