expect_unused <- function(call, arg) {
  expect_warning(
    call, paste0("`", arg, "` has no effect"),
    class = "covclust_warning"
  )
}

test_that("cod() names the arguments that it does not read", {
  set.seed(1)
  both <- simulate_blocks(400, 30, 3)$x
  x <- both[1:200, ]
  other <- both[201:400, ]
  s <- covariance(x)
  expect_unused(cod(x, linkage = "complete", rule = "and"), "rule")
  expect_unused(cod(x, 0.3, splits = 2), "splits")
  expect_unused(cod(x, k = 3, criterion = "loss"), "criterion")
  expect_unused(cod(s, criterion = "loss"), "criterion")
  expect_unused(cod(x, holdout = other, splits = 2), "splits")
  expect_silent(cod(x, rule = "and", criterion = "loss", splits = 2))
  expect_silent(cod(s, holdout = other, criterion = "loss", splits = NULL))
})

test_that("the corrected estimators name the arguments that they do not read", {
  set.seed(2)
  x <- matrix(rnorm(600), 200)[, rep(1:3, 10)] + rnorm(6000)
  s <- covariance(x)
  for (estimate in list(pecok, corrected_spectral)) {
    expect_unused(estimate(x, 3, kappa = 1), "kappa")
    expect_unused(estimate(x, 3, criterion = "penalty"), "criterion")
    expect_unused(estimate(x, criterion = "loss", kappa = 2), "criterion")
    expect_unused(estimate(s, criterion = "loss"), "criterion")
    expect_unused(estimate(x, criterion = "penalty", splits = 2), "splits")
    expect_unused(estimate(x, 2:4, holdout = x, splits = 2), "splits")
    expect_silent(estimate(x, 2:4, criterion = "loss", splits = 2))
    expect_silent(estimate(s, criterion = "penalty", kappa = 2))
    expect_silent(estimate(s))
  }
})

test_that("the other estimators and the simulators name theirs", {
  set.seed(3)
  x <- simulate_overlap(200, 30, 3)$x
  published <- function(...) love(x, method = "published", ...)
  expect_unused(published(delta = 0.1, criterion = "plateau"), "criterion")
  expect_silent(published(delta = c(0.05, 0.1), criterion = "plateau"))

  graph <- simulate_pabm(90, 2)$x
  expect_unused(pabm(graph, 2, criterion = "bic"), "criterion")
  expect_silent(pabm(graph, 1:3, criterion = "bic"))

  cells <- simulate_array(30, "small")$x
  expect_unused(cod_array(cells, splits = 2), "splits")
  expect_unused(cod_array(cells, c(4, 4), "published", splits = 2), "splits")
  expect_silent(cod_array(cells, c(4, NA), "published", splits = 2))
  expect_silent(cod_array(cells, nested = TRUE, splits = 2))

  expect_unused(simulate_pabm(20, 2, homophily = 3), "homophily")
  expect_unused(simulate_pabm(20, 2, "two_level", omega = 0.3), "omega")
  expect_unused(simulate_array(2, "small", signal = 2), "signal")
  expect_unused(simulate_overlap(9, 40, design = "5.4", pure = 3), "pure")
})
