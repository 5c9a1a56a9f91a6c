# For each of the `wanted` sets, the best Jaccard index of any cluster of `fit`.
best_overlaps <- function(fit, wanted) {
  vapply(wanted, function(set) {
    max(0, vapply(cluster_sets(fit), function(found) {
      length(intersect(found, set)) / length(union(found, set))
    }, numeric(1)))
  }, numeric(1))
}

# Under three broad factors, so that no exact fit takes the modules' place.
with_broad_factors <- function(x) {
  x + 0.3 * gaussian_matrix(nrow(x), 3) %*% gaussian_matrix(3, ncol(x))
}

test_that("isolation and the link with the rest follow their formulas", {
  set.seed(1)
  r <- abs(cor(factor_data(50, c(9, 6, 4), noise = 12)$x))
  mean_within <- function(set) mean(r[set, set][upper.tri(diag(length(set)))])
  with_sum <- function(with, m, within) {
    atanh(with * m / sqrt(m + m * (m - 1) * within))
  }
  branches <- core_branches(r - diag(31), new_runtime())
  expect_gt(length(branches), 10)
  for (branch in branches) {
    own <- branch$members
    rest <- setdiff(1:31, own)
    m <- length(own)
    if (length(rest) < 2) next
    within <- mean_within(own)
    closest <- mean(head(sort(colMeans(r[own, rest]), TRUE), m))
    ratio <- with_sum(closest, m, within) / with_sum(within, m - 1, within)
    expect_equal(branch$isolation, (1 - ratio) * (m - 1) / m, tolerance = 1e-4)
    expect_equal(
      branch$link, mean(r[own, rest]) / sqrt(within * mean_within(rest)),
      tolerance = 1e-3
    )
  }
})

test_that("a module within another gets the factor that that one leaves", {
  set.seed(2)
  outer <- runif(400, 0.5, 0.7) * c(1, -1)
  inner <- c(0.6, -0.5, 0.55, 0.4, numeric(396))
  r <- tcrossprod(outer) + tcrossprod(inner)
  diag(r) <- 1
  moments <- list(correlation = r, sd = rep(1, 400), degrees = 100)
  found <- core_nested_loadings(moments, list(1:400, 1:4), new_runtime())
  expect_equal(tcrossprod(found[, 1]), tcrossprod(outer), tolerance = 0.01)
  expect_equal(tcrossprod(found[, 2]), tcrossprod(inner), tolerance = 0.02)
})

test_that("flat modules come out once each, without cores", {
  set.seed(3)
  expect_rate(draws = 5, least = 0.8, {
    sizes <- c(40, 30, 20, 10, 6)
    data <- factor_data(150, sizes, 694, rho = 0, loadings = c(0.7, 0.85))
    x <- with_broad_factors(data$x)
    planted <- split(colnames(x), data$labels)[-1]
    unlist(lapply(list(covclust, love), function(estimator) {
      fit <- quietly(estimator(x, level = "fine"))
      c(fit$k == 5, min(best_overlaps(fit, planted)) > 0.7)
    }))
  })
})

test_that("love() finds a module within another, and covclust() one of them", {
  set.seed(4)
  expect_rate(draws = 5, least = 0.8, {
    x <- factor_data(200, c(40, 20), 740, 0, c(0.75, 0.85))$x
    x[, 1:8] <- x[, 1:8] + 0.8 * rnorm(200)
    x[, 61:800] <- with_broad_factors(x[, 61:800])^3
    wanted <- list(colnames(x)[1:8], colnames(x)[1:40])
    found <- function(estimator) {
      best_overlaps(quietly(estimator(x, level = "fine")), wanted) > 0.8
    }
    c(found(love), sum(found(covclust)) == 1)
  })
})

test_that("a small, very tight module is found in a small study", {
  set.seed(5)
  expect_rate(draws = 10, least = 0.9, {
    labels <- quietly(covclust(
      factor_data(16, 6, noise = 3000, loadings = c(0.99, 0.99))$x
    ))$labels
    c(all(labels[1:6] == 1), sum(labels[-(1:6)] > 0) < 3)
  })
})

test_that("the modules stay when one sample is left out", {
  set.seed(6)
  expect_rate(draws = 5, least = 0.8, {
    x <- module_data(60)$x
    fits <- lapply(list(x, x[-1, ]), covclust, level = "fine")
    mean(best_overlaps(fits[[1]], cluster_sets(fits[[2]])) >= 0.5) > 0.85
  })
})
