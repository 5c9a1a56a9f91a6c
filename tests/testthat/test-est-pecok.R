corrected <- function(x, fit) cov(x) - diag(fit$gamma)

# From well separated to pure noise.
small_problem <- function(p, k) {
  z <- runif(1, 0, 2) * gaussian_matrix(30, k)
  10^runif(1, -2, 2) * (z[, rep_len(1:k, p)] + gaussian_matrix(30, p))
}

test_that("both corrections follow their formulas", {
  set.seed(1)
  for (p in c(4, 5, 9, 26, 40)) {
    x <- t(t(small_problem(p, 3)) * runif(p, 0.5, 2))
    s <- cov(x)
    numerator <- function(a, b) {
      max(abs((s[a, ] - s[b, ]) / sqrt(diag(s)))[-c(a, b)])
    }
    gamma <- function(method) {
      unname(quietly(pecok(x, 1, method, singletons = FALSE))$gamma)
    }
    expect_equal(gamma("exact"), reference_gamma(s, reference_v(s)))
    expect_equal(gamma("fast"), reference_gamma(s, numerator))
    expect_equal(gamma("none"), numeric(p))
  }
})

test_that("the optimum is an independent solver's, tight or not", {
  skip_if_not_installed("Rcsdp")
  set.seed(2)
  certified <- replicate(25, {
    k <- sample(2:5, 1)
    x <- small_problem(sample(8:20, 1), sample(2:4, 1))
    fit <- quietly(
      pecok(x, k, sample(c("fast", "none"), 1), keep_matrix = TRUE)
    )
    w <- corrected(x, fit)
    optimum <- reference_sdp(w, k)
    slack <- 1e-6 * abs(optimum) + 1e-7
    sdp <- fit$sdp
    expect_true(sdp$converged)
    expect_equal(sdp$upper_bound, optimum, tolerance = 1e-4)
    expect_gt(sdp$upper_bound, optimum - slack)
    expect_equal(sdp$objective, sum(w * partnership(fit$labels)))
    if (sdp$certified) expect_gt(sdp$objective, optimum - slack)
    expect_equal(unname(rowSums(sdp$matrix)), rep(1, ncol(x)))
    expect_equal(sum(diag(sdp$matrix)), k)
    expect_gt(min(sdp$matrix), -1e-3)
    sdp$certified
  })
  expect_setequal(certified, c(TRUE, FALSE))
})

test_that("the penalised optimum is an independent solver's", {
  skip_if_not_installed("Rcsdp")
  set.seed(3)
  for (i in 1:10) {
    w <- cor(small_problem(12, 3))
    penalty <- runif(1, 0.5, 2)
    options <- list(
      penalty = penalty, tolerance = 1e-6, max_iterations = 9000,
      keep_matrix = TRUE
    )
    result <- core_solve_sdp(w, rep(1:3, 4), options, new_runtime())
    expect_equal(
      result$upper_bound, reference_sdp(w - diag(penalty, 12)),
      tolerance = 1e-4
    )
  }
})

test_that("no partition beats a bound or a certificate", {
  set.seed(4)
  for (i in 1:20) {
    k <- sample(2:3, 1)
    x <- small_problem(7, 3)
    fit <- quietly(pecok(x, k))
    best <- exhaustive_optimum(corrected(x, fit), k)
    expect_gte(fit$sdp$upper_bound, best - 1e-9 * abs(best))
    if (fit$sdp$certified) expect_equal(fit$sdp$objective, best)
  }
})

test_that("a solution of high rank is feasible, and reaches its bound", {
  set.seed(6)
  x <- matrix(rnorm(60 * 150), 60)
  fit <- pecok(x, 12, "none", singletons = FALSE, keep_matrix = TRUE)
  b <- fit$sdp$matrix
  values <- eigen(b, TRUE, only.values = TRUE)$values
  expect_gt(sum(values > 1e-3), 24)
  expect_gt(min(values), -1e-8)
  expect_gt(min(b), -1e-3)
  # A feasible matrix that reaches a proven bound is the optimum.
  reached <- sum(corrected(x, fit) * b)
  expect_equal(reached, fit$sdp$upper_bound, tolerance = 1e-3)
})

test_that("an early stop warns, and its bound still holds", {
  set.seed(5)
  x <- gaussian_matrix(40, 90)
  full <- pecok(x, 4)
  for (iterations in c(1, 7)) {
    expect_warning(
      early <- pecok(x, 4, max_iterations = iterations), "did not converge"
    )
    expect_false(early$sdp$converged)
    expect_equal(early$sdp$iterations, iterations)
    expect_gt(early$sdp$upper_bound, full$sdp$upper_bound * (1 - 1e-4))
  }
  expect_output(print(full), "gap\\sto\\sthe")
  expect_null(full$sdp$matrix)
})

test_that("the SDP rescues a start that local search cannot", {
  labels <- rep(1:4, each = 6)
  w <- outer(labels, labels, "==") + 0
  stuck <- c(rep(1:2, 3), rep(3L, 12), rep(4L, 6))
  runtime <- new_runtime()
  w[7:18, 7:18] <- w[7:18, 7:18] + 20
  diag(w) <- diag(w) - 0.5
  options <- list(
    penalty = NULL, tolerance = 1e-4, max_iterations = 1000, keep_matrix = FALSE
  )
  result <- core_solve_sdp(w, stuck, options, runtime)
  expect_true(result$certified)
  expect_same_partition(result$labels, labels)
})

test_that("Proposition 5.2 fails without the correction and holds with it", {
  labels <- rep(1:3, each = 4)
  factors <- rbind(c(1, 0, 0), c(0, 1, 0.9), c(0, 0.9, 1))
  s <- as_covariance(
    factors[labels, labels] + diag(c(3, 0.5, 0.5)[labels]), 1e6
  )
  expect_lt(ari(pecok(s, 3, "none"), labels), 1)
  for (gamma in c("exact", "fast")) {
    fit <- pecok(s, 3, gamma)
    expect_same_partition(fit, labels)
    expect_output(print(fit), "certified optimal")
    expect_same_partition(corrected_spectral(s, 3, gamma), labels)
  }
})

test_that("design M1 is recovered, with k, by either criterion", {
  set.seed(6)
  exact <- function(n, ...) {
    data <- simulate_blocks(n, shuffle = TRUE)
    ari(pecok(data$x, ...), data$labels) == 1
  }
  expect_gte(mean(replicate(8, exact(100))), 0.75)
  expect_true(all(replicate(3, exact(300))))
  expect_true(all(replicate(3, exact(300, criterion = "penalty"))))
})

test_that("tuning takes candidates, a second data set or a penalty", {
  set.seed(7)
  x <- block_data(600)$x
  for (estimator in list(pecok, corrected_spectral)) {
    expect_equal(estimator(x, c(2, 3, 9))$tuning$chosen, c(FALSE, TRUE, FALSE))
    expect_equal(estimator(x[1:300, ], holdout = x[301:600, ])$k, 3)
    expect_equal(estimator(x, kappa = 1000)$k, 1)
    expect_equal(
      estimator(1000 * x, gamma = "none", criterion = "penalty")$k, 3
    )
    expect_equal(quietly(estimator(x, 18))$k, 18)
    expect_message(estimator(gaussian_matrix(200, 20)), "No clusters")
  }
  expect_mostly({
    uneven <- t(t(factor_data(5000)$x) * 1:18)
    expect_warning(
      quietly(pecok(uneven, criterion = "loss")), "end of the search"
    )
  })
  expect_rate(draws = 10, least = 0.3, {
    uneven <- outer(rnorm(5000), 1:18) + gaussian_matrix(5000, 18)
    warned <-
      capture_warnings(quietly(corrected_spectral(uneven, criterion = "loss")))
    any(grepl("end of the search", warned))
  })
})

test_that("plain spectral clustering is K-means on eigenvectors", {
  set.seed(8)
  x <- small_problem(60, 3)
  vectors <- eigen(cov(x))$vectors[, 1:3]
  expect_same_partition(
    corrected_spectral(x, 3, "none"), kmeans(vectors, 3, nstart = 50)$cluster
  )
})

test_that("singletons are found, unless the published procedure is asked for", {
  set.seed(21)
  exact <- replicate(5, {
    data <- simulate_blocks(900, 100, 8, "M1S")
    ari(pecok(data$x), data$labels) == 1
  })
  expect_gte(sum(exact), 4)
  expect_mostly({
    x <- simulate_blocks(900, 40, 7, "M1S")$x
    expect_identical(unname(pecok(x, 7)$gamma[1:5]), numeric(5))
    published <-
      suppressWarnings(pecok(x, 7, singletons = FALSE, max_iterations = 5))
    expect_true(all(published$gamma[1:5] > 0))
  })
})

test_that("criterion H chooses `k`, and weights mend a low rank", {
  set.seed(22)
  data <- simulate_blocks(300, 100, 6)
  fit <- pecok(data$x, criterion = "h")
  expect_same_partition(fit, data$labels)
  expect_match(fit$chosen_by, "criterion H")
  expect_same_partition(
    corrected_spectral(data$x, weighted = TRUE), data$labels
  )
})
