test_that("samples have the stated covariance", {
  set.seed(1)
  for (design in c("M1", "M2", "M1S")) {
    data <- simulate_blocks(20000, 15, 7, design, shuffle = TRUE)
    sigma <- data$factor_covariance[data$labels, data$labels] +
      diag(data$noise_variance)
    expect_lt(
      max(abs(cov(data$x) - sigma) / tcrossprod(sqrt(diag(sigma)))), 0.04
    )
    expect_equal(sort(data$noise_variance), seq(0.5, 2, length.out = 15))
  }
})

test_that("the designs differ as the paper says", {
  set.seed(2)
  sizes <- tabulate(simulate_blocks(5, design = "M1S")$labels)
  expect_equal(sizes, rep(c(1, 39), each = 5))
  m2 <- simulate_blocks(5, design = "M2")$factor_covariance
  expect_equal(min(eigen(m2)$values), -0.001)
  extra <- sum(simulate_blocks(5, design = "M1P")$noise_variance) - 250
  expect_true(extra > 10 && extra < 20)
  labels <- rep(1:2, each = 3)
  noise <- draw_block_noise(50000, rep(1, 6), labels, 0.2, FALSE)$values
  expect_lt(
    max(abs(cov(noise) - diag(6) + 0.2 * outer(labels, labels, "=="))), 0.03
  )
})

test_that("no two factors are equal, opposite or empty", {
  set.seed(3)
  for (i in 1:50) {
    covariance <- simulate_blocks(2, 6, 3)$factor_covariance
    gaps <- outer(diag(covariance), diag(covariance), "+") - 2 * abs(covariance)
    expect_true(all(diag(covariance) > 0, gaps[upper.tri(gaps)] > 0))
  }
  expect_refused(simulate_blocks(k = 5, design = "M1S"), "argument", "least 6")
})

test_that("the paper's rule keeps empty factors, but no equal ones", {
  set.seed(21)
  draws <- replicate(50, draw_distinct_factors(4, "equal"), FALSE)
  expect_true(any(sapply(draws, function(b) any(colSums(b^2) == 0))))
  expect_false(any(sapply(draws, function(b) anyDuplicated(t(b)) > 0)))
})
