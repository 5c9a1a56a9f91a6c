noise_counts <- function(n, p, level) {
  count_data(matrix(0, n, p), level, spread = 0)
}

test_that("skewed, low, rare or compositional noise gives no clusters", {
  set.seed(1)
  rare <- function(n) noise_counts(n, 300, -1)
  for (estimator in list(covclust, love)) {
    shares <- sapply(c(6, 12, 28, 150), function(n) {
      fits <- quietly(list(
        estimator(exp(gaussian_matrix(n, 500))),
        estimator(noise_counts(n, 500, 0.5), transform = "counts"),
        estimator(Matrix::drop0(rare(n)), transform = "counts"),
        estimator(rare(n), transform = "clr")
      ))
      sapply(fits, most_assigned)
    })
    expect_gte(mean(shares == 0), 0.9)
  }
})

test_that("skewed modules in few samples get few false members", {
  set.seed(2)
  data <- factor_data(28, rep(50, 3), noise = 850, loadings = c(0.85, 0.95))
  x <- exp(scale_columns(data$x, sign(data$loadings + 1e-9)))
  assigned <- quietly(covclust(x))$labels > 0
  expect_lt(sum(assigned[data$labels == 0]), 15)
  expect_gt(mean(assigned[data$labels > 0]), 0.5)
})

test_that("each cluster has a false discovery rate, which `fdr` bounds", {
  set.seed(3)
  x <- factor_data(100, c(10, 8, 6), noise = 40)$x
  for (estimator in list(covclust, love)) {
    rates <- summary(quietly(estimator(x, fdr = 0.001)))$clusters$fdr
    expect_length(rates, 3)
    expect_lte(max(rates), 0.001)
  }
  forced <- quietly(covclust(gaussian_matrix(100, 40), 4, fdr = 1))
  expect_gt(min(forced$fdr), 0.05)
})

test_that("chance depends on neither the seed nor the order of the data", {
  set.seed(4)
  x <- exp(factor_data(40, c(8, 6, 5), noise = 30)$x / 2)
  fit <- quietly(covclust(x))
  other <- quietly(covclust(x[sample(40), sample(49)]))
  expect_identical(other$labels[colnames(x)] > 0, fit$labels > 0)
  expect_equal(sort(log(other$fdr)), sort(log(fit$fdr)), tolerance = 1e-3)
})

test_that("too few samples to find anything are named as the cause", {
  set.seed(5)
  expect_match(notes_of(gaussian_matrix(5, 200)), "so few samples \\(5\\)")
  expect_no_match(notes_of(gaussian_matrix(200, 20)), "few samples")
})

test_that("love() takes a `k` where there is nothing to find", {
  set.seed(6)
  x <- gaussian_matrix(40, 24)
  expect_lte(suppressWarnings(quietly(love(x, 2)))$k, 2)
})

test_that("among thousands of variables, coincidences are no modules", {
  skip_on_cran()
  set.seed(20)
  expect_rate(draws = 5, least = 0.8, {
    low <- count_data(matrix(0, 10, 5000), -1.5)
    fits <- quietly(list(
      spikes = covclust(matrix(rt(100 * 3000, 2), 100)),
      binary = covclust(matrix(rbinom(30 * 4000, 1, 0.1), 30)),
      low = covclust(low, transform = "counts")
    ))
    vapply(fits, most_assigned, numeric(1)) == 0
  })
})

test_that("the orders of tied values are counted as a multinomial", {
  x <- cbind(a = c(0, 1, 0, 0, 1, 2), b = 6:1, c = 6, d = c(6, 6, 6, 7, 7, 7))
  expect_equal(
    exp(distinct_orders(new_table(x, "", "x"))),
    c(a = 60, b = 720, c = 1, d = 20)
  )
})
