local_findings()

test_that("planted clusters are stable and preserved, unlike chance ones", {
  set.seed(3)
  for (estimator in estimators) {
    expect_mostly({
      own <- block_data(200)$x
      planted <- quietly(estimator(own))
      stability <- cluster_stability(planted, own, 4)
      expect_gt(min(stability$stability), 0.75)
      expect_gt(mean(attr(stability, "variables")$confidence), 0.9)
      later <- cluster_preservation(planted, block_data()$x, 200)
      expect_true(all(later$p_adjusted < 0.02))
    })
  }
  expect_mostly({
    noise <- gaussian_matrix(100, 60)
    chance <- pecok(noise, 4)
    expect_lt(max(cluster_stability(chance, noise, 8)$stability), 0.5)
    expect_lt(
      max(cluster_preservation(chance, gaussian_matrix(100, 60), 200)$z), 3
    )
  })
  stability <- cluster_stability(array_fit, arrays, 3)
  expect_equal(stability$mode, rep(c("mode_1", "mode_2"), each = 4))
  expect_gt(min(stability$stability), 0.9)
  expect_refused(cluster_stability(fit, covariance(x)), "type", "samples")
  expect_refused(cluster_stability(network_fit, network$x), "unsupported")
})

test_that("matches follow the Jaccard index", {
  members <- data.frame(cluster = c(1, 1, 1, 2, 2), variable = letters[1:5])
  refits <- list(
    list(c("a", "b"), c("c", "d", "e")), list(letters[1:3]), list()
  )
  result <- match_refits(members, refits)
  expect_equal(result$clusters$stability, c(2 / 3 + 1, 2 / 3) / 3)
  expect_equal(result$variables$confidence, c(2, 2, 1, 1, 1) / 3)
})

test_that("stability tells how the number of clusters varied", {
  set.seed(9)
  x <- block_data(200)$x
  result <- cluster_stability(covclust(x), x, 4)
  expect_identical(attr(result, "refits"), data.frame(refit = 1:4, k = 3L))
  expect_output(print(result), "refits had 3 clusters")
})
