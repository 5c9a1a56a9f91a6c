with_levels <- estimators[c("covclust", "love")]

test_that("planted domains, facets and modules are each found at some level", {
  set.seed(1)
  data <- layered_data(size = 12, modules = 3)
  inside <- data$module > 0
  for (estimator in with_levels) {
    levels <- all_levels(quietly(estimator(data$x)))
    best <- function(truth, among) {
      max(
        sapply(levels, function(x) ari(unname(x$labels[among]), truth[among]))
      )
    }
    expect_gt(best(data$domain, !inside), 0.75)
    expect_gt(best(data$facet, !inside), 0.9)
    expect_gt(best(data$module, inside), 0.9)
  }
})

test_that("tight modules show under broad factors, and few false ones", {
  set.seed(2)
  data <- module_data()
  inside <- data$module > 0
  for (estimator in with_levels) {
    fit <- quietly(estimator(data$x))
    fine <- unname(at_level(fit, "fine")$labels)
    expect_gt(ari(fine[inside], data$module[inside]), 0.9)
    expect_lte(length(setdiff(fine[!inside], c(0, fine[inside]))), 3)
    for (level in all_levels(fit)) {
      assigned <- tapply(level$labels[inside] > 0, data$module[inside], mean)
      expect_gt(min(assigned), 0)
    }
  }
})

test_that("there is one level where the model holds", {
  set.seed(3)
  levels <- function(fit) nrow(cluster_levels(fit))
  blocks <- replicate(10, levels(covclust(simulate_blocks()$x)))
  overlaps <- replicate(10, levels(quietly(love(simulate_overlap()$x))))
  expect_gte(mean(blocks == 1), 0.8)
  expect_gte(mean(overlaps == 1), 0.7)
})

test_that("a weak factor on all variables stays one cluster", {
  set.seed(4)
  x <- 0.25 * rnorm(200) + gaussian_matrix(200, 400)
  for (estimator in with_levels) {
    expect_identical(cluster_levels(quietly(estimator(x)))$k, 1L)
  }
})

test_that("slight changes to the data leave the default level alone", {
  set.seed(5)
  x <- module_data()$x
  fit <- covclust(x)
  expect_gt(ari(covclust(x + 1e-3 * rnorm(length(x))), fit), 0.95)
  expect_gt(ari(covclust(x[-1, ]), fit), 0.8)
})

test_that("all levels ignore order, scale, threads and the input's class", {
  set.seed(6)
  x <- module_data()$x
  fit <- covclust(x)
  expect_gt(level_count(fit), 1)
  expect_identical(covclust(x, threads = 1), fit)
  others <- list(
    x[, sample(600)], scale_columns(x, exp(rnorm(600, sd = 3))),
    Matrix::Matrix(x, sparse = TRUE)
  )
  for (other in lapply(others, covclust)) {
    expect_gt(min(mapply(ari, all_levels(other), all_levels(fit))), 0.98)
  }
})

test_that("factors in a chain are not domains, and factors in blocks are", {
  domains <- function(links) find_domains(links, rep(5, 8), TRUE, new_runtime())
  expect_length(domains(0.4^as.matrix(dist(1:8))), 0)
  blocks <- kronecker(diag(0.4, 2), matrix(1, 4, 4)) + diag(0.5, 8) + 0.1
  expect_identical(domains(blocks), list(rep(1:2, each = 4)))
})
