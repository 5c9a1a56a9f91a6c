set.seed(1)
data <- block_data()
x <- data$x
fits <- lapply(estimators, function(fit) fit(x))

test_that("labels and sets are ordered by size", {
  for (fit in fits) {
    expect_identical(cluster_labels(fit), setNames(data$labels, colnames(x)))
    expect_identical(cluster_sets(fit)$cluster_3, colnames(x)[14:18])
    expect_identical(unname(max.col(abs(coef(fit)))), data$labels)
  }
  expect_identical(order_by_size(c(7, 0, 2, 2, 5)), c(2L, 0L, 1L, 1L, 3L))
  expect_refused(cluster_labels(1:3), "argument", "`fit`")
})

test_that("a fit is a small plain list that survives saving", {
  for (fit in fits) {
    expect_identical(fit$format_version, 4L)
    expect_identical(unserialize(serialize(fit, NULL)), fit)
    expect_lt(length(serialize(fit, NULL)), length(serialize(x, NULL)) / 3)
  }
})

test_that("G-block fits give block averages and cluster means", {
  expected <- reference_block_average(cov(x), data$labels)
  diag(expected) <- diag(cov(x))
  expect_equal(unname(fitted(fits$cod)), expected)
  centred <- scale(x, scale = FALSE)
  expect_equal(predict(fits$cod, x)[, 2], rowMeans(centred[, 8:13]))
  on_correlations <- cod(x, k = 3, distance = "correlation")
  expect_equal(predict(on_correlations, x)[, 2], rowMeans(scale(x)[, 8:13]))
})

test_that("a fit with very many clusters needs the data for fitted()", {
  wide <- gaussian_matrix(10, 510)
  fit <- quietly(cod(wide, alpha = 0))
  expect_lt(object.size(fit), 8 * 510^2 / 5)
  expect_refused(fitted(fit), "argument", "Pass the fitted data")
  expect_equal(unname(fitted(fit, wide)), cov(wide))
})

test_that("covclust() scores are least-squares estimates of the factors", {
  loadings <- coef(fits$covclust)
  expect_equal(
    predict(fits$covclust, x),
    scale(x) %*% loadings %*% solve(crossprod(loadings))
  )
})

test_that("predict() matches by name and treats samples alone", {
  ranked <- covclust(exp(x), transform = "rank")
  for (fit in c(fits, list(ranked))) {
    scores <- predict(fit, x)
    expect_equal(predict(fit, data.frame(x[, 18:1], note = "a")), scores)
    expect_equal(predict(fit, unname(x)), scores)
    expect_equal(predict(fit, x[7, ]), scores[7, , drop = FALSE])
    expect_message(predict(fit, x[, -4]), "lacks 1 of .*\"g4\"")
    expect_refused(predict(fit, unname(x[, -4])), "names", "18 variables")
    expect_refused(predict(fit), "argument", "`newdata`")
    expect_refused(predict(fit, replace(x, 1, NA)), "missing")
    expect_false(anyNA(predict(fit, replace(x, 1, NA), na = "impute")))
  }
  scores <- qnorm(apply(x, 2, rank) / 301)
  expect_equal(
    predict(ranked, exp(x)), predict(covclust(scores), scores),
    tolerance = 0.03
  )
})

test_that("print() fits a screen", {
  many <- simulate_blocks(200, 300, 15)$x
  colnames(many) <- paste0(strrep("long\nname", 9), 1:300)
  for (fit in c(fits, list(covclust(many)))) {
    lines <- capture.output(print(fit))
    expect_lte(length(lines), 24)
    expect_lte(max(nchar(lines)), 80)
    expect_match(lines[1], paste(fit$k, "clusters"))
    expect_equal(summary(fit)$clusters$size, unname(lengths(cluster_sets(fit))))
    expect_output(print(summary(fit)), "strongest members")
  }
})

test_that("fitted() is a covariance matrix, even where the model is wrong", {
  set.seed(11)
  for (draw in 1:3) {
    styles <- gaussian_matrix(60, 6) %*% gaussian_matrix(6, 18) / 2
    x <- block_data(60)$x + styles + outer(rnorm(60), runif(18, 0.5, 2))
    for (estimator in estimators) {
      fit <- suppressWarnings(quietly(estimator(x)))
      expect_gt(min(eigen(fitted(fit), TRUE, TRUE)$values), -1e-8)
      expect_equal(diag(fitted(fit)), diag(cov(x)))
    }
  }
})
