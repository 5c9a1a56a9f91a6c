local_findings()

test_that("the tidiers describe every fit", {
  expect_equal(
    tidy(fit),
    data.frame(
      variable = colnames(x), cluster = unname(fit$labels),
      strength = unname(fit$loadings)
    )
  )
  expect_equal(tidy(fit, "cluster")$size, 7:5)
  expect_equal(
    glance(fit)[-(1:2)],
    data.frame(n = 200, variables = 18, k = 3, unassigned = 0)
  )
  expect_equal(augment(fit, x)$.cluster_2, unname(scores[, 2]))
  expect_equal(
    c(nobs(fit), nobs(array_fit), nobs(network_fit)), c(200, 120, 200)
  )
  expect_equal(nrow(tidy(array_fit)), 60)
  expect_identical(dim(augment(array_fit, arrays)), c(120L, 16L))
  expect_equal(
    augment(network_fit, data.frame(1, 2))$.fitted, fitted(network_fit)[1, 2]
  )
  tree <- as.hclust(cod(x, k = 3, linkage = "complete"))
  expect_same_partition(cutree(tree, 3), fit)
  expect_s3_class(as.hclust(array_fit, mode = 2), "hclust")
  expect_identical(as.hclust(fit)$labels, cluster_names(3))
  expect_refused(as.hclust(quietly(cod(x))), "unsupported", "no tree")
})

test_that("a fit can be written as a table of its variables", {
  fit <- covclust(as_covariance(Harman74.cor))
  path <- withr::local_tempfile()
  utils::write.csv(fit, path, row.names = FALSE)
  expect_equal(utils::read.csv(path), tidy(fit))
})
