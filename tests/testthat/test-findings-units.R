test_of <- function(y, trait, unit, covariate = NULL) {
  test_trait(cbind(y), trait, cbind(rep(1, length(unit)), covariate), unit)
}

# Each column is one study, in which the units respond in their own ways.
null_scores <- function(unit, dose, response = 0.5, count = 400) {
  own <- function(sd) gaussian_matrix(max(unit), count)[unit, ] * sd
  own(0.5) + own(response) * (dose - mean(dose)) +
    gaussian_matrix(length(unit), count)
}

test_that("equal units give the usual t test and the paired one", {
  set.seed(1)
  unit <- rep(1:8, each = 20)
  treated <- rep(0:1, 80)
  age <- rnorm(8)
  x <- block_data(160)$x + gaussian_matrix(8, 3)[unit, rep(1:3, 7:5)]
  fit <- quietly(covclust(x, unit = unit))
  means <- tapply(predict(fit, x)[, 1], list(unit, treated), mean)
  found <- associate_traits(fit, x, data.frame(age = age[unit], treated))
  found <- found[found$cluster == 1, ]
  expected <- list(
    cor.test(rowMeans(means), age), t.test(means[, 2] - means[, 1])
  )
  expect_equal(found$p_value, sapply(expected, `[[`, "p.value"))
  expect_equal(found$correlation[1], unname(expected[[1]]$estimate))
  expect_equal(sign(found$correlation[2]), sign(expected[[2]]$estimate[[1]]))
  expect_equal(found$df_residual, c(6, 7))
  expect_identical(found$compared, c("between", "within"))
  expect_identical(found$units, c(8L, 8L))
  expect_refused(associate_traits(fit, x[1:50, ], 1:50), "argument", "`unit`")
})

test_that("levels within units give the analysis of repeated measures", {
  set.seed(2)
  unit <- rep(1:10, each = 3)
  stage <- factor(rep(1:3, 10))
  y <- rnorm(10)[unit] + rnorm(30)
  found <- test_of(y, stage, unit)
  expect_equal(found$statistic, anova(lm(y ~ factor(unit) + stage))[2, 4])
  expect_equal(found$df_residual, 9 * found$df, tolerance = 1e-5)
  expect_equal(test_of(y, relevel(stage, "3"), unit), found)
})

test_that("a covariate of pairs is held fixed as in a model of differences", {
  set.seed(3)
  unit <- rep(1:12, each = 2)
  after <- rep(0:1, 12)
  batch <- rnorm(24) + after
  y <- rnorm(12)[unit] + batch + rnorm(24)
  change <- function(x) x[after == 1] - x[after == 0]
  expect_equal(
    test_of(y, after, unit, batch)$p_value,
    coef(summary(lm(change(y) ~ change(batch))))[1, 4]
  )
})

test_that("the level holds, whatever the units' sizes and responses", {
  set.seed(4)
  for (sizes in list(c(200, 60, 9, 3), c(rep(100, 3), rep(4, 7), 1, 1))) {
    unit <- rep(seq_along(sizes), sizes)
    stage <- sequence(sizes) %% 3
    traits <- list(
      unit %% 2, stage %% 2, rnorm(max(unit))[unit] + rnorm(length(unit))
    )
    rates <- sapply(c(0, 0.5), function(response) {
      tests <- lapply(traits, function(trait) {
        test_of(null_scores(unit, trait, response), trait, unit)
      })
      y <- null_scores(unit, stage == 1, response)
      tests <- c(tests, list(test_of(y, factor(stage), unit)))
      sapply(tests, function(test) mean(test$p_value < 0.05))
    })
    expect_lt(max(rates), 0.1)
    expect_lt(mean(rates), 0.06)
  }
})

test_that("each view is used as far as it tells of the trait", {
  set.seed(5)
  unit <- rep(1:40, each = 3)
  visit <- rep(0:2, 40)
  age <- runif(40, 20, 70)[unit] + visit / 4
  y <- null_scores(unit, visit, 0, 200)
  found <- test_of(y + 0.5 * visit, age, unit)
  expect_identical(unique(found$compared), "between")
  expect_lt(mean(found$p_value < 0.05), 0.1)
  weight <- rnorm(40)[unit] + rnorm(120)
  power <- function(trait) test_of(y + 0.2 * weight, trait, unit)
  both <- power(weight)
  expect_gt(mean(both$compared == "both"), 0.9)
  for (part in list(ave(weight, unit), weight - ave(weight, unit))) {
    expect_lt(mean(power(part)$p_value < 0.05), mean(both$p_value < 0.05))
  }
})

test_that("what cannot be tested on the units has no p-value", {
  set.seed(6)
  unit <- rep(1:6, each = 4)
  y <- rnorm(24)
  for (found in list(
    test_of(y, rep(0:1, 12), unit, rep(0:1, 12)),
    test_of(y, y > 0, 0 * unit + 1),
    test_of(y, factor(unit), unit), test_of(0 * y, unit, unit)
  )) {
    expect_identical(found$p_value, NA_real_)
  }
  expect_equal(test_of(1e200 * y, 1e9 + unit, unit), test_of(y, unit, unit))
})
