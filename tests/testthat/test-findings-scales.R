skip_if_not_installed("psych")
items <- na.omit(psych::bfi[1:25])
fit <- covclust(items)

test_that("reliabilities and keys agree with psych's", {
  table <- summary(fit)$clusters
  keys <- scoring_keys(fit)
  expect_equal(table$alpha, c(psych::scoreItems(keys, items)$alpha))
  expected <- psych::alpha(items[1:5], keys = "A1")$total
  own <- table[fit$labels[["A1"]], ]
  expect_equal(
    c(own$alpha, own$std_alpha), c(expected$raw_alpha, expected$std.alpha)
  )
  expect_identical(own$reversed, "A1")
  expect_output(print(summary(fit)), "Reliability")
})

test_that("lavaan fits the model, and finds the same loadings", {
  skip_if_not_installed("lavaan")
  set.seed(1)
  x <- factor_data(1000)$x
  colnames(x)[1:2] <- c("a ~ b", "cluster_1")
  fit <- covclust(x)
  expect_message(model <- as_lavaan(fit), "a ~ b")
  loadings <- lavaan::inspect(lavaan::cfa(model, data.frame(x)), "std")$lambda
  expect_equal(
    unclass(loadings)[make.names(colnames(x)), ], coef(fit),
    tolerance = 0.02, ignore_attr = TRUE
  )
  overlapping <- quietly(love(items))
  free <- lavaan::lavaanify(as_lavaan(overlapping))
  expect_equal(sum(free$op == "=~"), sum(coef(overlapping) != 0))
})

test_that("a scale with as many reversed items keeps its direction in lavaan", {
  skip_if_not_installed("lavaan")
  set.seed(2)
  for (i in 1:5) {
    x <- data.frame(rnorm(500) %o% c(1, 1, 1, -1, -1) + rnorm(2500, sd = 0.7))
    fit <- quietly(covclust(x))
    model <- expect_silent(lavaan::cfa(as_lavaan(fit), x))
    loadings <- lavaan::inspect(model, "std")$lambda[names(x), ]
    expect_equal(loadings, fit$loadings, tolerance = 0.02)
  }
})
