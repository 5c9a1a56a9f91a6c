test_that("signed clusters and their loadings are recovered", {
  set.seed(1)
  data <- factor_data(2000, c(12, 8, 5), noise = 6)
  fit <- covclust(data$x)
  expect_identical(unname(cluster_labels(fit)), data$labels)
  for (k in 1:3) {
    members <- data$labels == k
    found <- unname(fit$loadings[members])
    expected <- data$loadings[members] * sign(
      sum(found * data$loadings[members])
    )
    expect_equal(found, expected, tolerance = 0.05)
  }
  expect_lt(max(abs(fitted(fit) - cov(data$x))), 0.1)
  expect_equal(abs(fit$factor_covariance[1, 2]), 0.2, tolerance = 0.3)
})

test_that("a refined fit is a fixed point of the loading and move rules", {
  set.seed(2)
  data <- factor_data()
  fit <- covclust(covariance(data$x), 3)
  labels <- unname(fit$labels)
  loadings <- unname(fit$loadings)
  links <- reference_factor_links(cor(data$x), labels, loadings)
  expect_identical(labels, max.col(abs(links)))
  expect_equal(loadings, links[cbind(1:18, labels)], tolerance = 1e-3)
})

test_that("the merges' deviance is the Gaussian likelihood ratio", {
  set.seed(3)
  # Modularity cannot keep such close factors apart, so the model is fitted.
  x <- factor_data(5000, rho = 0.9, loadings = c(0.8, 0.9))$x
  fit <- covclust(covariance(x))
  sigma <- cov2cor(fitted(fit))
  expected <- 4999 * (log(det(sigma)) + sum(solve(sigma) * cor(x)) - ncol(x))
  expect_equal(
    fit$tuning$deviance[fit$tuning$chosen], expected,
    tolerance = 1e-3
  )
})

test_that("design M1 is recovered whatever the scales and signs", {
  set.seed(4)
  scores <- replicate(8, {
    data <- simulate_blocks(shuffle = TRUE)
    factors <- exp(rnorm(200, sd = 3)) * sample(c(-1, 1), 200, TRUE)
    ari(covclust(t(t(data$x) * factors)), data$labels)
  })
  expect_gt(mean(scores), 0.95)
})

test_that("strong small clusters survive the over-clustered start", {
  set.seed(5)
  found <- replicate(20, covclust(simulate_blocks(300, 40, 5)$x)$k)
  expect_gte(mean(found == 5), 0.9)
  triples <- factor_data(500, rep(3, 8), rho = 0.5)
  expect_same_partition(covclust(triples$x), triples$labels)
})

test_that("noise gives no clusters, with light or heavy tails", {
  set.seed(6)
  for (shape in list(c(100, 50), c(30, 300), c(500, 8))) {
    found <- replicate(10, {
      x <- gaussian_matrix(shape[1], shape[2])
      heavy <- x / sqrt(rchisq(shape[1], 5))
      c(quietly(covclust(x))$k, quietly(covclust(heavy))$k)
    })
    expect_gte(mean(found == 0), 0.85)
  }
  x <- gaussian_matrix(100, 20)
  expect_message(fit <- covclust(x), "No clusters")
  expect_output(print(fit), "no clusters")
  expect_identical(dim(coef(fit)), c(20L, 0L))
  expect_identical(dim(predict(fit, x)), c(100L, 0L))
  expect_length(cluster_sets(fit), 0)
  expect_equal(unname(fitted(fit)), diag(apply(x, 2, var)))
})

test_that("many noise variables make no clusters of their own", {
  set.seed(7)
  data <- factor_data(80, c(150, 80, 40), noise = 2000)
  fit <- covclust(data$x)
  expect_equal(fit$k, 3)
  expect_gt(ari(fit, data$labels), 0.95)
})

test_that("`signed = FALSE` separates opposite directions", {
  set.seed(8)
  data <- factor_data(300, c(16, 14))
  fit <- covclust(data$x, signed = FALSE)
  expect_same_partition(fit, data$labels * sign(data$loadings))
  expect_true(all(coef(fit) >= 0))
})

test_that("`k` fixes the count or lists candidates", {
  set.seed(9)
  x <- factor_data(300, c(12, 10, 8, 6))$x
  for (k in c(1, 2, 4, 6)) expect_equal(covclust(x, k = k, fdr = 1)$k, k)
  expect_null(covclust(x, k = 4)$tuning)
  expect_equal(covclust(x, k = c(2, 4, 9))$k, 4)
  expect_warning(
    quietly(covclust(gaussian_matrix(200, 20), k = 5)), "`k` asks for 5"
  )
})

test_that("personality items fall into the five traits", {
  skip_if_not_installed("psych")
  fit <- quietly(covclust(psych::bfi[1:25], na = "omit"))
  expect_same_partition(fit, rep(1:5, each = 5))
  expect_lt(fit$loadings[["A1"]] * fit$loadings[["A2"]], 0)
})

test_that("stocks fall into their sectors", {
  skip_if_not_installed("huge")
  utils::data("stockdata", package = "huge", envir = environment())
  fit <- quietly(covclust(diff(log(stockdata$data))))
  expect_gt(ari(fit, unname(stockdata$info[, 2])), 0.5)
})

test_that("ability tests fall into their four known groups", {
  fit <- covclust(as_covariance(Harman74.cor))
  expect_equal(fit$k, 4)
  expect_gt(ari(fit$labels[1:19], rep(1:4, c(4, 5, 4, 6))), 0.8)
})

test_that("a given `k` fits as well as K-means on lines does", {
  set.seed(30)
  x <- module_data()$x
  explained <- function(labels) {
    sum(sapply(1:8, \(k) svd(scale(x[, labels == k]), 0, 0)$d[1]^2))
  }
  labels <- cutree(hclust(as.dist(1 - abs(cor(x))), "ward.D"), 8)
  for (i in 1:20) {
    lines <- sapply(1:8, \(k) svd(scale(x[, labels == k]), 1, 0)$u)
    labels <- max.col(abs(cor(x, lines)))
  }
  expect_gt(explained(covclust(x, 8, fdr = 1)$labels), 0.99 * explained(labels))
})

test_that("clusters are not split along noise among very many variables", {
  skip_on_cran()
  set.seed(31)
  data <- simulate_blocks(100, 12000, 6)
  expect_gt(ari(covclust(data$x), data$labels), 0.98)
})
