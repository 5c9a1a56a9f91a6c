test_that("cohesion is the weighted mean correlation, and its loss is found", {
  set.seed(1)
  expect_mostly({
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

test_that("gaps in one group are no loss of cohesion, in any design", {
  set.seed(4)
  draw <- function(n) {
    x <- gaussian_matrix(n, 30)[, rep(1:30, each = 6)] + rnorm(n * 180)
    structure(x, dimnames = list(NULL, paste0("g", 1:180)))
  }
  fit <- covclust(draw(400))
  rates <- rep(runif(180, 0.1, 0.4), each = 120)
  for (size in c(1, 2, 3, 12)) {
    for (na in c("pairwise", "impute")) {
      unit <- if (size > 1) rep(list(rep(1:(120 / size), each = size)), 2)
      b <- replace(draw(120), runif(21600) < rates, NA)
      within <- fit
      within$recipe$units <- if (size > 1) list(compared = "within")
      result <- quietly(cluster_differences(
        within, draw(120), b, times = 199, na = na, unit = unit
      ))
      expect_lt(abs(mean(result$difference)), 0.05)
      expect_lte(mean(result$p_value < 0.05), 0.2)
    }
  }
})

test_that("the same units in both groups are compared with themselves", {
  set.seed(5)
  unit <- rep(1:10, each = 100)
  draw <- function(shift) {
    x <- rnorm(1000) * (unit / 4 + shift) + gaussian_matrix(1000, 8)
    structure(x, dimnames = list(NULL, letters[1:8]))
  }
  fit <- covclust(draw(0), unit = unit, compare = "within")
  p_values <- replicate(9, {
    a <- draw(0)
    b <- draw(0.4)
    vapply(list(unit, unit + 10), function(second) {
      cluster_differences(fit, a, b, unit = list(unit, second))$p_value
    }, numeric(1))
  })
  expect_lt(median(p_values[1, ]), 0.02)
  expect_gt(median(p_values[2, ]), 0.05)
})
