test_that("pairwise covariances are those of the pairs observed", {
  set.seed(1)
  x <- block_data(100)$x
  x[sample(length(x), 300)] <- NA
  s <- quietly(covariance(x, na = "pairwise"))
  expect_equal(cov2cor(as.matrix(s)), cor(x, use = "pairwise"))
  expect_equal(diag(s), apply(x, 2, var, na.rm = TRUE))
  expect_lt(attr(s, "n"), 70)
})

test_that("patterns of gaps make no clusters", {
  set.seed(2)
  data <- factor_data(900, rep(9, 4))
  forms <- replace(data$x, outer(rep(1:3, 300), rep(1:3, 12), "=="), NA)
  drop_out <- replace(data$x, outer(1:900 <= 180, rep(1:9, 4) > 4, "&"), NA)
  for (x in list(forms, drop_out)) {
    for (na in c("impute", "pairwise")) {
      for (estimator in list(covclust, love)) {
        expect_same_partition(quietly(estimator(x, na = na)), data$labels)
      }
    }
  }
  fit <- quietly(covclust(forms, na = "pairwise"))
  slope <- coef(lm(predict(fit, forms)[, 1] ~ predict(fit, data$x)[, 1]))[[2]]
  expect_equal(slope, 1, tolerance = 0.05)
})

test_that("latent correlations give the observed share of pairs", {
  set.seed(3)
  z <- sqrt(0.5) * (rnorm(20000) + gaussian_matrix(20000, 3))
  x <- cbind(z[, 1] > 1, z[, 2] > -0.5, findInterval(z[, 3], -1:1))
  r <- covariance(x, transform = "ordinal")
  expect_equal(r[upper.tri(r)], rep(0.5, 3), tolerance = 0.05)
  cuts <- qnorm(1 - colMeans(x[, 1:2]))
  both <- integrate(function(u) {
    dnorm(u) * pnorm((r[1, 2] * u - cuts[2]) / sqrt(1 - r[1, 2]^2))
  }, cuts[1], Inf)$value
  expect_equal(both, mean(x[, 1] * x[, 2]), tolerance = 1e-3)
})

test_that("yes-or-no items do not cluster by difficulty or by chance", {
  set.seed(4)
  z <- factor_data(1000, 20, loadings = c(0.55, 0.75))$x
  items <- z > rep(seq(-1.5, 1.5, length.out = 20), each = 1000)
  expect_identical(covclust(items, transform = "ordinal")$k, 1L)
  plain <- quietly(covclust(items))
  expect_true(plain$k == 1 || any(grepl("ordinal", plain$notes)))
  found <- replicate(5, {
    noise <- matrix(rbinom(4800, 1, 0.15), 300)
    latent <- as.matrix(covariance(noise, transform = "ordinal"))
    fits <- quietly(list(
      covclust(noise, transform = "ordinal"),
      covclust(as_covariance(latent, 300))
    ))
    sapply(fits, `[[`, "k")
  })
  expect_lte(sum(found > 0), 1)
})

test_that("psych's latent correlations get a sample size to match", {
  skip_if_not_installed("psych")
  set.seed(5)
  items <- matrix(rbinom(4800, 1, 0.15), 300)
  capture.output(latent <- quietly(psych::tetrachoric(items)))
  expect_equal(
    attr(as_covariance(latent), "n"),
    attr(covariance(items, transform = "ordinal"), "n"),
    tolerance = 0.03
  )
})
