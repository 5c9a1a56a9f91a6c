set.seed(1)
sizes <- list(rep(10, 4), rep(10, 3))
data <- simulate_array(120, sizes = sizes, overlap = 0.3)
fit <- cod_array(data$x, overlap = TRUE)

test_that("overlapping rows and columns are found, with their loadings", {
  for (mode in 1:2) {
    truth <- data$loadings[[mode]]
    found <- coef(fit, mode)
    aligned <- found[, max.col(crossprod(truth, found))]
    expect_gt(mean((aligned != 0) == (truth != 0)), 0.95)
    expect_lt(mean(abs(aligned - truth)), 0.05)
    expect_equal(lengths(cluster_sets(fit, mode)), colSums(found != 0))
    expect_equal(nrow(hub_variables(fit, Inf, mode = mode)), sum(found != 0))
    observed <- cov(unfold_mode(aperm(data$x, c(3, 1, 2)), mode))
    expect_lt(mean(abs(fitted(fit, mode) - observed)), 0.25)
  }
  expect_output(print(fit), "in several")
})

test_that("no overlap is found where there is none", {
  set.seed(2)
  for (design in list(sizes, list(c(6, 6, 6), c(5, 5), c(4, 4)))) {
    plain <- simulate_array(120, sizes = design)
    fit <- cod_array(plain$x, overlap = TRUE)
    for (mode in seq_along(design)) {
      expect_identical(
        unname(rowSums(coef(fit, mode) != 0)), rep(1, sum(design[[mode]]))
      )
      expect_same_partition(cluster_labels(fit, mode), plain$labels[[mode]])
    }
  }
})

test_that("the fit ignores the order of the levels, scale and threads", {
  rows <- sample(40)
  other <- cod_array(5 * data$x[rows, , ], overlap = TRUE, threads = 1)
  expect_equal(
    unname(tcrossprod(coef(other))), unname(tcrossprod(coef(fit)[rows, ])),
    tolerance = 1e-3
  )
})

test_that("scores are least-squares estimates, and the findings work", {
  withr::local_pdf(NULL)
  centred <- data$x[, , 1] - apply(data$x, 1:2, mean)
  expected <- t(qr.solve(coef(fit, 2), t(qr.solve(coef(fit, 1), centred))))
  expect_equal(predict(fit, data$x)[, , 1], expected, ignore_attr = TRUE)
  expect_length(plot(fit), 2)
  expect_length(plot(fit, data$x), 2)
  expect_gt(min(cluster_stability(fit, data$x, 2)$stability), 0.5)
  expect_gt(min(cluster_preservation(fit, data$x, 50)$z), 2)
  expect_refused(cod_array(data$x, nested = TRUE, overlap = TRUE), "argument")
})

test_that("poor weights give way to the naive one", {
  set.seed(3)
  signal <- tcrossprod(rnorm(10))
  steady <- function(rows) signal + 0.1 * rnorm(100)
  noisy <- function(rows) signal + 3 * rnorm(100)
  expect_identical(more_reliable(noisy, steady, 1:20), steady)
  expect_identical(more_reliable(steady, noisy, 1:20), steady)
})
