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

test_that("neighbours have the largest tempered correlations", {
  set.seed(15)
  x <- factor_data(60, c(300, 150, 40), noise = 30)$x
  for (signed in c(TRUE, FALSE)) {
    expected <- reference_tempered(x, 10, 0.3, signed)
    with_each_kernel(function(runtime) {
      found <- core_find_modules(
        standardize(x, runtime), exact_tempering(x, 10, 0.3, signed), 1:520,
        module_options, runtime
      )
      best <- seq_len(module_options$neighbours)
      expect_identical(found$neighbours, apply(-expected, 2, order)[best, ])
      expect_equal(found$closeness, -apply(-expected, 2, sort)[best, ])
      typical <- median(expected[expected > 0]) / qnorm(0.75)
      expect_equal(found$spread, max(typical, 59^-0.5), tolerance = 1e-3)
    })
  }
})

test_that("hashing and small trees find what the full search does", {
  set.seed(16)
  data <- factor_data(100, rep(5, 20), noise = 1900, loadings = c(0.85, 0.95))
  modules <- function(threads, ...) {
    runtime <- new_runtime(threads)
    moments <- standardize(data$x, runtime)
    survey <- survey_factors(moments, NULL, TRUE, runtime)
    core_find_modules(
      moments, tempering(survey, module_power), survey$typical,
      modifyList(module_options, list(...)), runtime
    )$labels
  }
  hashed <- modules(2, most_exact = 0L, most_in_tree = 200L)
  expect_gt(ari(modules(2), data$labels), 0.9)
  expect_gt(ari(hashed, data$labels), 0.9)
  expect_identical(modules(1, most_exact = 0L, most_in_tree = 200L), hashed)
})

test_that("a module's evidence is a likelihood ratio over a code length", {
  r <- matrix(0.6, 4, 4) + diag(0.4, 4)
  expect_equal(
    core_module_evidence(4, 0.6, 50, 1000),
    -25 * log(det(r)) / (4 * log(exp(1) * 1000 / 4))
  )
})

test_that("groups report their modularity, which no single move raises", {
  set.seed(17)
  x <- factor_data(80, c(9, 8, 7), rho = 0.5, loadings = c(0.4, 0.7))$x
  runtime <- new_runtime()
  groups <- core_group_seeds(
    standardize(x, runtime), exact_tempering(x, 8, 0.6), 1:24, 2:3, runtime
  )
  w <- proportions(reference_tempered(x, 8, 0.6)^2)
  modularity <- function(labels) {
    sum((w - tcrossprod(rowSums(w))) * outer(labels, labels, "=="))
  }
  expect_equal(
    groups$within - groups$expected, apply(groups$labels, 2, modularity)
  )
  labels <- groups$labels[, 2]
  moved <- outer(1:24, 1:3, Vectorize(function(a, k) {
    modularity(replace(labels, a, k))
  }))
  expect_equal(max(moved), modularity(labels))
})
