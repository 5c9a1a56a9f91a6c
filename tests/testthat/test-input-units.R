test_that("replicates and repeated visits make no clusters", {
  set.seed(1)
  for (sizes in list(rep(3, 50), rep(4, 15), c(80, 40, 10, 5, 1))) {
    unit <- sample(rep(seq_along(sizes), sizes))
    x <- gaussian_matrix(length(sizes), 400)[unit, ] +
      scale_columns(gaussian_matrix(length(unit), 400), runif(400, 0.2, 2))
    expect_lte(most_assigned(quietly(covclust(x, unit = unit))), 0.02)
  }
})

test_that("clusters are found between units or within them, as they lie", {
  set.seed(2)
  unit <- rep(1:100, each = 3)
  between <- block_data(100)
  within <- block_data(300)
  for (estimator in estimators) {
    x <- between$x[unit, ] + 0.5 * rnorm(5400)
    fit <- quietly(estimator(x, unit = unit))
    expect_gt(ari(fit, between$labels), 0.8)
    expect_match(summary(fit)$headline, "between 100 units")
    x <- within$x + 3 * gaussian_matrix(100, 18)[unit, ]
    fit <- quietly(estimator(data.frame(x, donor = unit), unit = ~donor))
    expect_gt(ari(fit, within$labels), 0.8)
    expect_match(summary(fit)$headline, "within 100 units")
  }
})

test_that("traits are tested on units, or within them", {
  set.seed(3)
  unit <- rep(1:8, each = 20)
  x <- block_data(160)$x + 2 * gaussian_matrix(8, 3)[unit, rep(1:3, 7:5)]
  fit <- covclust(x, unit = unit)
  score <- predict(fit, x)[, 1]
  age <- rnorm(8)
  dose <- rnorm(160)
  found <- associate_traits(fit, x, data.frame(age = age[unit], dose))
  expect_equal(
    found$p_value[1], cor.test(tapply(score, unit, mean), age)$p.value
  )
  expect_equal(found$p_value[4], anova(lm(score ~ factor(unit) + dose))[2, 5])
  expect_refused(associate_traits(fit, x[1:50, ], 1:50), "argument", "`unit`")
})

test_that("tests on unequal units hold their level", {
  set.seed(4)
  unit <- rep(1:12, rep(c(100, 4), c(3, 9)))
  for (between in c(0, 0.3, 1)) {
    y <- between * gaussian_matrix(12, 300)[unit, ] + gaussian_matrix(336, 300)
    test <- unit_test(y, cbind(unit > 3) + 0, cbind(rep(1, 336)), unit)
    expect_lt(mean(test$p_value < 0.05), 0.09)
  }
})

test_that("stability and preservation respect the units", {
  set.seed(5)
  unit <- rep(1:20, each = 5)
  x <- block_data(100)$x
  fit <- covclust(x, unit = unit)
  expect_equal(
    cluster_preservation(
      fit, x + 9 * gaussian_matrix(20, 18)[unit, ], 2
    )$density,
    cluster_preservation(fit, x, 2)$density
  )
  expect_gt(min(cluster_stability(fit, x, 3)$stability), 0.8)
  expect_refused(
    cluster_stability(fit, x, 1, unit = rep(1, 100)), "size", "0 samples"
  )
  expect_refused(
    covclust(x, unit = replace(unit, 2, NA)), "missing", "1 sample"
  )
})
