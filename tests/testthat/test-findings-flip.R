local_findings()
signs <- c(1, -1, 1)

test_that("a flip negates one cluster's scores and nothing else", {
  for (estimator in list(covclust, love, cod, pecok)) {
    before <- quietly(estimator(x, k = 3))
    after <- flip_clusters(before, 2)
    expect_equal(predict(after, x), t(t(predict(before, x)) * signs))
    expect_equal(
      cluster_correlations(after),
      cluster_correlations(before) * tcrossprod(signs)
    )
    expect_equal(fitted(after), fitted(before))
    expect_equal(fitted(after, x), fitted(before, x))
    expect_identical(cluster_labels(after), cluster_labels(before))
    expect_equal(flip_clusters(after, 2), before)
  }
})

test_that("keys and tests follow, and reliabilities stay", {
  named <- name_clusters(fit, c("a", "b", "c"))
  after <- flip_clusters(named, "b")
  expect_identical(flip_clusters(named, cluster_sets(fit)[[2]][1]), after)
  expect_identical(scoring_keys(after)$b, paste0("-", scoring_keys(named)$b))
  measures <- c("alpha", "omega")
  expect_equal(
    summary(after)$clusters[measures], summary(named)$clusters[measures]
  )
  tests <- lapply(list(named, after), associate_traits, x, traits$dose)
  expect_equal(tests[[2]]$correlation, tests[[1]]$correlation * signs)
  expect_equal(tests[[2]]$p_value, tests[[1]]$p_value)
  file <- withr::local_tempfile(fileext = ".html")
  expect_refused(write_report(after, x, file, traits = tests[[1]]), "argument")
  sets <- enrich_clusters(named, list(a = "g8"))
  expect_refused(write_report(after, x, file, enrichment = sets), "argument")
})

test_that("lavaan's factor runs the way of a flipped scale", {
  skip_if_not_installed("lavaan")
  after <- flip_clusters(fit, 2)
  scores <- lavaan::lavPredict(lavaan::cfa(as_lavaan(after), data.frame(x)))
  expect_gt(min(diag(cor(scores, predict(after, x)))), 0.99)
})

test_that("a flip stays with its level", {
  nested <- covclust(as_covariance(Harman74.cor))
  after <- flip_clusters(nested, 2)
  expect_equal(at_level(at_level(after, "broad"), after$level), after)
  expect_equal(coef(at_level(after, "fine")), coef(at_level(nested, "fine")))
  expect_refused(flip_clusters(fit, 9), "argument")
  expect_refused(flip_clusters(network_fit, 1), "unsupported")
})
