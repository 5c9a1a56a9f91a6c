set.seed(1)
a <- block_data(150, c(9, 8, 7, 6))$x
b <- block_data(100, c(9, 8, 7, 6))$x
# The last cluster, and the first member of the first, are of one cohort only.
b[, c(1, 25:30)] <- rnorm(700)
b <- cbind(extra = rnorm(100), scale_columns(b, exp(rnorm(30))) + 50)[, 31:1]
truth <- c(0, rep(1:3, c(8, 8, 7)), integer(7))
fit <- quietly(covclust(list(first = a, second = b)))

test_that("a consensus keeps what every cohort shows, whatever their scales", {
  expect_identical(unname(fit$labels), as.integer(truth))
  expect_equal(
    fit$cohort_strength, matrix(1.5 / sqrt(3.25), 3, 2),
    tolerance = 0.1, ignore_attr = TRUE
  )
  expect_output(print(fit), "in_first +in_second")
  forms <- list(
    list(covariance(a), data.frame(b)),
    list(Matrix::Matrix(a, sparse = TRUE), b)
  )
  for (form in forms) expect_identical(
    quietly(covclust(form))$labels, fit$labels
  )
})

test_that("each data set is scored on its own scale", {
  scores <- predict(fit, b)
  expect_equal(colMeans(scores), numeric(3), ignore_attr = TRUE)
  expect_equal(predict(fit, 3 * b - 1), scores)
  expect_equal(
    cluster_membership(fit, b)[1:30, ], cor(b[, colnames(a)], scores)
  )
  expect_gt(min(cluster_preservation(fit, b, 50)$z), 3)
  expect_equal(nrow(cluster_differences(fit, a, b, times = 9)), 3)
  expect_refused(cluster_stability(fit, a), "unsupported", "consensus")
})

test_that("cohorts that cannot be matched are refused", {
  expect_refused(covclust(list(a)), "size", "two or more")
  expect_refused(covclust(list(a, unname(b))), "names", "no variable names")
})
