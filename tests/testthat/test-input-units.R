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
  for (estimator in estimators) {
    expect_mostly({
      between <- block_data(100)
      within <- block_data(300)
      x <- between$x[unit, ] + 0.5 * rnorm(5400)
      fit <- quietly(estimator(x, unit = unit))
      expect_gt(ari(fit, between$labels), 0.8)
      expect_match(summary(fit)$headline, "between 100 units")
      x <- within$x + 3 * gaussian_matrix(100, 18)[unit, ]
      fit <- quietly(estimator(data.frame(x, donor = unit), unit = ~donor))
      expect_gt(ari(fit, within$labels), 0.8)
      expect_match(summary(fit)$headline, "within 100 units")
    })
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
  expect_mostly({
    y <- block_data(100)$x
    stability <- cluster_stability(covclust(y, unit = unit), y, 3)$stability
    expect_gt(min(stability), 0.8)
  })
  expect_refused(
    cluster_stability(fit, x, 1, unit = rep(1, 100)), "size", "0 samples"
  )
  expect_refused(
    covclust(x, unit = replace(unit, 2, NA)), "missing", "1 sample"
  )
})

test_that("`compare` chooses the comparison, and a note tells of the other", {
  set.seed(6)
  unit <- rep(1:40, each = 20)
  cells <- block_data(800, c(9, 8))$x
  x <- unname(cbind(cells, block_data(40, 12)$x[unit, ] + rnorm(9600)))
  for (estimator in estimators[c("covclust", "love", "cod", "pecok")]) {
    fit <- quietly(estimator(x, unit = unit))
    expect_match(fit$notes, "compare = \"between\"", all = FALSE)
    fit <- quietly(estimator(x, unit = unit, compare = "between"))
    expect_match(summary(fit)$headline, "between 40 units")
    expect_no_match(toString(fit$notes), "compare =")
  }
  labels <- covclust(x, unit = unit, compare = "between")$labels
  expect_same_partition(unname(labels), rep(1:3, c(9, 8, 12)))
  expect_no_match(notes_of(cells, unit = unit), "compare =")
  skewed <- cells + exp(2 * gaussian_matrix(40, 17))[unit, ]
  expect_no_match(notes_of(skewed, unit = unit), "compare =")
})

test_that("a comparison that cannot be made is refused", {
  x <- block_data(60)$x
  expect_refused(covclust(x, compare = "within"), "argument", "`unit`")
  expect_refused(covclust(x, unit = 1:60, compare = "within"), "size", "within")
  expect_refused(
    covclust(x, unit = rep(1:3, 20), compare = "between"), "size", "between"
  )
})

test_that("refits compare their units as the fit did", {
  set.seed(7)
  unit <- rep(1:14, each = 4)
  x <- 10 * gaussian_matrix(14, 1)[unit, rep(1, 30)] + rnorm(1680)
  fit <- quietly(covclust(x, unit = unit))
  expect_gt(cluster_stability(fit, x, 5)$stability, 0.7)
})
