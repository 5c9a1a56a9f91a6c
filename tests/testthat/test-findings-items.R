test_that("the table of items and omega agree with psych", {
  skip_if_not_installed("psych")
  items <- psych::bfi[1:25]
  for (transform in c("none", "ordinal")) {
    answers <- if (transform == "none") items else stats::na.omit(items)
    fit <- quietly(covclust(answers, na = "pairwise", transform = transform))
    table <- quietly(item_table(fit, answers))
    scales <- summary(fit)$clusters
    for (k in 1:5) {
      own <- table[table$cluster == k, ]
      keyed <- t(t(answers[own$variable]) * sign(own$loading))
      peer <- suppressMessages(psych::alpha(keyed))
      expect_equal(own$item_rest, peer$item.stats$r.drop, tolerance = 0.01)
      expect_equal(
        own$alpha_if_dropped, peer$alpha.drop$raw_alpha,
        tolerance = 0.005
      )
      expect_equal(scales$alpha[k], peer$total$raw_alpha, tolerance = 0.005)
      one <- psych::fa(keyed)
      expect_equal(
        scales$omega[k], 1 - sum(one$uniquenesses) / sum(one$r),
        tolerance = 0.005
      )
    }
  }
  expect_true(all(scales$ordinal_alpha > scales$alpha + 0.01))
  expect_output(print(summary(fit)), "Cronbach's alpha +omega +ordinal alpha")
})

test_that("near duplicates and cross-loadings are named", {
  set.seed(1)
  factors <- gaussian_matrix(1000, 3)
  x <- factors[, rep(1:3, each = 5)] + gaussian_matrix(1000, 15)
  x[, 2] <- 0.6 * rnorm(1000) - x[, 1]
  x[, 6] <- x[, 6] + 0.6 * factors[, 3]
  colnames(x) <- letters[1:15]
  fit <- covclust(x, 3)
  table <- item_table(fit, x)
  expect_identical(table$near_duplicate, c("b", "a", rep(NA, 13)))
  expect_identical(table$second_cluster[6], table$cluster[11])
  expect_equal(table$second_correlation[6], cor(x[, 6], rowSums(x[, 11:15])))
  expect_equal(item_table(fit, as_covariance(cov(x), 1000)), table)
  expect_true(is.na(quietly(item_table(fit, x[, -3]))$item_rest[3]))
})
