factors_of <- function(n) (gaussian_matrix(n, 3) + rnorm(n)) / sqrt(2)
items_of <- function(z, noise = 0.7) {
  x <- 0.7 * z[, rep(1:3, each = 6)] + noise * gaussian_matrix(nrow(z), 18)
  `colnames<-`(x, paste0("v", 1:18))
}
set.seed(1)
fit <- covclust(items_of(factors_of(2000)), 3)
planted <- fit$labels[c(1, 7, 13)]

effects_of <- function(...) tidy(quietly(regress_outcome(fit, ...)))[planted, ]
near <- function(table, truth) {
  all(abs(table$estimate - truth) < 2.6 * table$std_error)
}

test_that("the error is that of the data at hand, and of their units", {
  expect_rate(least = 0.7, draws = 10, {
    z <- factors_of(3000)
    y <- z[, 1] + rnorm(3000)
    near(effects_of(0.7 * items_of(z, 1.2), y), c(1, 0, 0))
  })
  expect_rate(least = 0.7, draws = 10, {
    z <- factors_of(2000)
    y <- z[, 1] + rnorm(2000, sd = 0.5)
    unit <- rep(1:2000, 3)
    x <- items_of(z)[unit, ] + 0.3 * gaussian_matrix(6000, 18)
    near(effects_of(x, y[unit], unit = unit), c(1, 0, 0))
  })
})

test_that("a strong log hazard is not flattened", {
  skip_if_not_installed("survival")
  expect_rate(least = 0.7, draws = 10, {
    z <- factors_of(1500)
    y <- cbind(rexp(1500, exp(1.3 * z[, 1])), 1)
    near(effects_of(items_of(z), y), c(1.3, 0, 0))
  })
})

test_that("a strong marker is significant, or has no p-value", {
  skip_if_not_installed("glmnet")
  y <- rep(0:1, 25)
  expect_rate(least = 0.9, draws = 30, {
    z <- cbind((rnorm(50) + 3 * (y - 0.5)) / 1.8, gaussian_matrix(50, 2))
    !isTRUE(effects_of(items_of(z, 0.4), y)$p_value[1] > 0.05)
  })
})

test_that("an outcome is known by its values, and in any class", {
  x <- items_of(factors_of(100))
  expect_warning(effects_of(x, -exp(x[, 2])), "values of the member \"v2\"")
  expect_silent(regress_outcome(fit, x, x[, 2] + rnorm(100)))
  skip_if_not_installed("survival")
  sheet <- data.frame(time = rexp(100), event = 1)
  sheet$both <- survival::Surv(sheet$time, sheet$event)
  expect_equal(
    effects_of(x, "both", samples = sheet),
    effects_of(x, c("time", "event"), samples = sheet)
  )
})

test_that("a cohort with batches of its own is adjusted for those", {
  batched <- function(names) {
    batch <- rep(names, 100)
    shifts <- 3 * gaussian_matrix(2, 18)[factor(batch), ]
    list(x = items_of(factors_of(200)) + shifts, batch = batch)
  }
  first <- batched(c("a", "b"))
  second <- batched(c("c", "d"))
  fit <- covclust(first$x, 3, adjust = first$batch)
  expect_message(
    scores <- predict(fit, second$x, adjust = second$batch), "by themselves"
  )
  expect_equal(c(rowsum(scores, second$batch)), numeric(6))
  expect_refused(predict(fit, second$x[1, ], adjust = "c"), "names")
})
