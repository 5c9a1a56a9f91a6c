test_that("neighbours have the largest tempered correlations", {
  set.seed(15)
  x <- factor_data(60, c(300, 150, 40), noise = 30)$x
  for (signed in c(TRUE, FALSE)) {
    expected <- reference_tempered(x, 10, 0, signed)
    with_each_kernel(function(runtime) {
      found <- neighbours_of(x, 10, signed, runtime)
      expect_identical(found$variables, apply(-expected, 2, order)[1:8, ])
      expect_equal(found$closeness, -apply(-expected, 2, sort)[1:8, ])
      typical <- median(expected[expected > 0]) / qnorm(0.75)
      expect_equal(found$spread, max(typical, 59^-0.5), tolerance = 1e-2)
    })
  }
})

test_that("sparse and dense data have the same neighbours and factors", {
  set.seed(17)
  groups <- rep(1:4, c(30, 30, 30, 1410))
  active <- cbind(matrix(runif(1950) < 0.1, 650), FALSE)
  x <- matrix(rpois(650 * 1500, 0.04 + active[, groups]), 650)
  runtime <- new_runtime()
  search <- function(values) {
    samples <- standardize(values, runtime)
    data <- list(
      moments = samples, degrees = 649, samples = samples, plain = samples,
      strata = rep(1L, 650), roots = rep(1, 650), orders = rep(Inf, 1500)
    )
    search_levels(data, NULL, list(), runtime)
  }
  dense <- search(x + 0)
  sparse <- search(Matrix::Matrix(x, sparse = TRUE))
  expect_equal(
    neighbours_of(Matrix::Matrix(x, sparse = TRUE), 3), neighbours_of(x + 0, 3),
    tolerance = 1e-6
  )
  # Counts tie, so rounding moves the shuffled trees and the clusters' `fdr`.
  expect_equal(
    sparse$levels[[sparse$default]]$membership,
    dense$levels[[dense$default]]$membership,
    tolerance = 1e-4
  )
  expect_equal(sparse$survey$count, 3)
  expect_equal(
    colSums(sparse$survey$components[, 1:3]^2), svd(scale(x))$d[1:3]^2 / 649,
    tolerance = 1e-4
  )
})

test_that("small trees find what the full search does", {
  set.seed(16)
  data <- factor_data(100, rep(5, 20), noise = 1900, loadings = c(0.85, 0.95))
  modules <- function(threads, ...) {
    levels <- searched(data$x, ..., runtime = new_runtime(threads))$levels
    levels[[length(levels)]]$membership$labels
  }
  small <- modules(2, most_in_tree = 200)
  expect_gt(ari(modules(2), data$labels), 0.9)
  expect_gt(ari(small, data$labels), 0.9)
  expect_identical(modules(1, most_in_tree = 200), small)
})

test_that("chance is counted, and beyond the counts has an exponential tail", {
  set.seed(1)
  shuffled <- rexp(2000)
  scores <- c(0.5, 1, 2, 3, 6, 8, 12)
  found <- core_tail(shuffled, scores)
  expect_equal(found$counts[1:4], colSums(outer(shuffled, scores[1:4], ">=")))
  top <- sort(shuffled, TRUE)[1:41]
  beyond <- (scores[5:7] - top[41]) / sum(top - top[41])
  expect_equal(found$counts[5:7], 40 * (1 + beyond)^-40)
  expect_equal(found$inverse[5:7], scores[5:7])
  p <- found$counts / length(scores)
  expect_equal(found$fdr, pmin(p.adjust(p / 1000, "BH") * 1000, 1))
})

test_that("groups report the modularity of their tempered correlations", {
  set.seed(17)
  data <- factor_data(300, c(9, 8, 7), rho = 0.3)
  scan <- searched(data$x)$trials$scan
  weights <- reference_tempered(data$x, 24, 0.25, error = 4 * 24 / 299)
  expect_equal(scan[2, ], c(3, reference_modularity(weights, data$labels)))
})

test_that("rounded sparse data give the exact factors and clusters", {
  set.seed(32)
  # Several tiles both ways, and more samples than are scaled at once.
  groups <- rep(1:4, c(30, 30, 30, 1060))
  active <- cbind(matrix(runif(3 * 8500) < 0.1, 8500), FALSE)
  x <- Matrix::Matrix(
    matrix(rpois(8500 * 1150, 0.03 + 0.3 * active[, groups]), 8500),
    sparse = TRUE
  )
  exact <- searched(x)
  rounded <- searched(x, rounded_entries = 0)
  strong <- function(found) tcrossprod(found$survey$components[1:200, 1:3])
  expect_false(identical(strong(rounded), strong(exact)))
  expect_lt(max(abs(strong(rounded) - strong(exact))), 1e-3)
  labels <- function(found) found$levels[[found$default]]$membership$labels
  expect_equal(ari(labels(rounded), labels(exact)), 1)
  expect_equal(ari(labels(rounded), groups %% 4), 1)
  alone <- searched(x, rounded_entries = 0, runtime = new_runtime(1))
  expect_identical(alone$levels, rounded$levels)
})

test_that("every kernel finds the neighbours of sparse data as of dense", {
  set.seed(31)
  # Several cells of variables, slabs and tiles of samples, none of them full.
  x <- Matrix::rsparsematrix(2100, 900, 0.05, rand.x = \(n) rpois(n, 2) + 1)
  expected <- neighbours_of(as.matrix(x), 2)
  with_each_kernel(function(runtime) {
    found <- neighbours_of(x, 2, runtime = runtime)
    expect_equal(found$closeness, expected$closeness, tolerance = 1e-6)
    expect_gt(mean(found$variables == expected$variables), 0.999)
    withr::local_options(covclust.search = c(rounded_entries = 0))
    rounded <- neighbours_of(x, 2, runtime = runtime)
    expect_lt(max(abs(rounded$closeness - expected$closeness)), 1e-4)
  })
})
