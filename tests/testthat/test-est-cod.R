test_that("a fixed threshold applies each distance and linkage", {
  set.seed(1)
  x <- simulate_blocks(60, 24, 4)$x
  thresholds <- c(scaled = 0.33, covariance = 0.8, correlation = 0.25)
  for (distance in names(thresholds)) {
    s <- if (distance == "correlation") cor(x) else cov(x)
    d <- as_dist(reference_cod(s, distance == "scaled"), 24L)
    alpha <- thresholds[[distance]]
    fit <- function(...) quietly(cod(x, alpha, distance = distance, ...))
    expect_same_partition(fit(), reference_greedy(d, alpha, "or"))
    expect_same_partition(fit(rule = "and"), reference_greedy(d, alpha, "and"))
    expect_same_partition(
      fit(linkage = "components"), cutree(hclust(d, "single"), h = alpha)
    )
    expect_equal(fit(linkage = "complete")$tree$height, hclust(d)$height)
  }
})

test_that("tuning recovers designs M1 and M1S in most runs", {
  set.seed(2)
  exact <- function(n, design, ...) {
    data <- simulate_blocks(n, design = design, shuffle = TRUE)
    ari(cod(data$x, ...), data$labels) == 1
  }
  expect_gte(mean(replicate(10, exact(300, "M1"))), 0.8)
  expect_gte(mean(replicate(10, exact(500, "M1S"))), 0.8)
  expect_gte(mean(replicate(5, exact(500, "M2", criterion = "loss"))), 0.8)
})

test_that("every distance and linkage tunes, from data or covariances", {
  set.seed(3)
  expect_mostly({
    data <- block_data(500)
    for (x in list(100 * data$x, covariance(100 * data$x))) {
      for (distance in c("scaled", "covariance", "correlation")) {
        for (linkage in c("greedy", "components", "complete")) {
          fit <- cod(x, distance = distance, linkage = linkage)
          expect_same_partition(fit, data$labels)
          expect_equal(fit$alpha, fit$tuning$alpha[fit$tuning$chosen])
        }
      }
    }
  })
})

test_that("a population covariance gives its own partition", {
  labels <- c(1, 1, 1, 2, 2, 3)
  sigma <- (diag(3) + outer(1:3, 1:3) / 10)[labels, labels] + diag(1:6)
  fit <- cod(as_covariance(sigma, 1000), alpha = 0)
  expect_same_partition(fit, labels)
  expect_equal(unname(fitted(fit)), sigma)
  expect_equal(unname(fit$noise_variance), c(1:5, 0))
})

test_that("a second data set scores the partitions of the first", {
  set.seed(4)
  both <- block_data(200, c(4, 3, 3))$x
  x <- both[1:100, ]
  y <- both[101:200, ]
  alpha <- c(0.05, 0.35, 0.9)
  partitions <- lapply(alpha, function(a) quietly(cod(x, a))$labels)
  fit <- cod(x, alpha, holdout = y[, 10:1])
  expected <- vapply(
    partitions, function(g) reference_h(cov(x), cov(y), g, TRUE), numeric(1)
  )
  expect_equal(fit$tuning$loss, expected)
  expect_identical(fit$labels, partitions[[which.min(expected)]])
  expect_equal(
    cod(covariance(x), alpha, holdout = covariance(y))$tuning, fit$tuning
  )
  expect_refused(cod(x, holdout = y[, -2]), "names", "\"g2\"")
  expect_refused(cod(x, 0.3, holdout = y), "argument", "no held-out tuning")
})

test_that("`k` fixes the count, and its threshold gives the same fit", {
  set.seed(5)
  x <- block_data()$x
  for (linkage in c("greedy", "components", "complete")) {
    for (k in c(1, 3, 18)) {
      fit <- quietly(cod(x, k = k, linkage = linkage))
      expect_equal(fit$k, k)
      again <- quietly(cod(x, fit$alpha, linkage = linkage))
      expect_identical(again$labels, fit$labels)
    }
    expect_equal(cod(x, k = c(1:3, 9), linkage = linkage)$k, 3)
  }
  expect_equal(cod(covariance(x), k = c(1, 3, 9))$k, 3)
  expect_warning(
    quietly(cod(as_covariance(diag(4), 50), k = 2)), "No threshold gives 2"
  )
  expect_refused(cod(x, 0.3, k = 3), "argument", "not both")
  expect_refused(cod(x, -1), "argument", "`alpha`")
  expect_refused(cod(x[1:7, ]), "size", "at least 8")
})

test_that("singletons and noise are explained", {
  set.seed(6)
  expect_mostly({
    x <- factor_data(3000, loadings = c(0.3, 0.95))$x
    expect_message(cod(x), "singletons.*covclust\\(\\)")
  })
  expect_message(fit <- cod(gaussian_matrix(200, 30)), "No clusters")
  expect_equal(fit$k, 1)
})

test_that("a variable that is constant in one half does not break tuning", {
  set.seed(7)
  data <- block_data()
  x <- cbind(data$x, rare = c(1, numeric(299)))
  for (distance in c("scaled", "correlation")) {
    fit <- cod(x, distance = distance)
    expect_true(all(is.finite(fit$tuning$loss)))
    expect_same_partition(fit$labels[1:18], data$labels)
  }
})

test_that("a count given as the threshold draws a warning", {
  set.seed(20)
  expect_warning(cod(block_data()$x, 3), "`k = 3`")
})

test_that("the average linkage is hclust()'s, and is tuned", {
  set.seed(21)
  data <- simulate_blocks(150, 80, 5)
  runtime <- new_runtime()
  fit <- cod(data$x, linkage = "average")
  distances <- core_cod_distances(standardize(data$x, runtime), TRUE, runtime)
  expect_equal(fit$tree$height, hclust(distances, "average")$height)
  expect_same_partition(fit, data$labels)
})

test_that("screening the pairs changes no partition", {
  set.seed(41)
  runtime <- new_runtime()
  x <- simulate_blocks(150, 400, shuffle = TRUE)$x
  x <- cbind(x, x[, 1:3], matrix(rnorm(150 * 20), 150))
  moments <- block_scale(standardize(x, runtime), FALSE)
  for (distance in c("scaled", "covariance")) {
    settings <- list(distance = distance, linkage = "greedy", rule = "or")
    full <- cod_geometry(moments, settings, runtime)
    shares <- c(0, 0.02, 0.1, 0.3, 1)
    for (alpha in stats::quantile(full$distances, shares) * full$unit) {
      expect_identical(
        order_by_size(
          screened_cod(moments, c(settings, alpha = alpha), runtime)$labels
        ),
        order_by_size(cut_at_alpha(full, alpha, runtime)[, 1])
      )
    }
  }
})

test_that("a few strays cost no search for the test of the model", {
  set.seed(42)
  runtime <- new_runtime()
  holds <- function(loadings) {
    labels <- rep(1:4, each = 20)
    x <- matrix(rnorm(1600), 400)[, labels] * rep(loadings, each = 400) +
      rnorm(400 * 80)
    s <- stats::cov(x)
    labels[c(30, 50, 51)] <- c(5L, 6L, 6L)
    plainly_holds(s, labels, covariance_moments(s, 399), runtime)
  }
  expect_gte(mean(replicate(10, holds(1))), 0.9)
  expect_false(any(replicate(10, holds(runif(80, 0.5, 1.5)))))
})

test_that("nor do close clusters, unless they are one factor cut by strength", {
  set.seed(43)
  runtime <- new_runtime()
  labels <- rep(1:4, each = 20)
  holds <- function(own, loadings) {
    factors <- matrix(rnorm(4000), 1000)
    factors[, 2] <- factors[, 1] + own * factors[, 2]
    s <- stats::cov(factors[, labels] * rep(loadings, each = 1000) + rnorm(8e4))
    plainly_holds(s, labels, covariance_moments(s, 999), runtime)
  }
  expect_gte(mean(replicate(10, holds(0.45, 1))), 0.9)
  graded <- c(seq(0.4, 1.8, length.out = 40), rep(1, 40))
  expect_false(any(replicate(10, holds(0, graded))))
})
