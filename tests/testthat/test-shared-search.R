with_levels <- estimators[c("covclust", "love")]

test_that("planted domains, facets and modules are each found at some level", {
  set.seed(2)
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

test_that("the middle level holds most related variables, in even clusters", {
  set.seed(7)
  fit <- quietly(covclust(module_data()$x))
  table <- cluster_levels(fit)
  expect_identical(table$name, c("broad", "middle", "fine"))
  expect_identical(table$default, c(FALSE, FALSE, TRUE))
  expect_gt(table$assigned[2], 0.8)
  expect_lt(table$max_size[2], 200)
  expect_gt(table$min_size[1], 5)
})

test_that("highly correlated factors are one scale at some level", {
  set.seed(8)
  scale_of <- function(rho) {
    quietly(covclust(factor_data(3000, c(6, 6, 6), rho = rho)$x))
  }
  one <- scale_of(0.92)
  expect_identical(c(one$k, at_level(one, "middle")$k), c(1L, 3L))
  expect_output(print(one), "correlate at.0.9.*which.makes.it")
  three <- scale_of(0.68)
  expect_identical(c(at_level(three, "broad")$k, three$k), c(1L, 3L))
  expect_output(print(three), "too.little")
  expect_identical(cluster_levels(scale_of(0.3))$k, 3L)
})

test_that("a close choice of the default is said to be close", {
  set.seed(9)
  x <- factor_data(3000, c(6, 6, 6), rho = 0.85)$x
  expect_match(notes_of(x), "choice of the default level was close")
})

test_that("factors in a chain are not domains, and factors in blocks are", {
  counts <- function(links) {
    r <- kronecker(links, matrix(0.5, 5, 5)) + diag(0.5, 40)
    cluster_levels(quietly(covclust(as_covariance(r, 1000))))$k
  }
  expect_identical(counts(0.35^as.matrix(dist(1:8))), 8L)
  blocks <- kronecker(diag(0.4, 2), matrix(1, 4, 4)) + diag(0.5, 8) + 0.1
  expect_identical(counts(blocks), c(2L, 8L))
})

test_that("no cluster is lost from a start with too many", {
  set.seed(10)
  for (i in 1:10) {
    data <- factor_data(250, c(9, 8, 7, 6), loadings = c(0.5, 0.9))
    expect_same_partition(quietly(covclust(covariance(data$x))), data$labels)
  }
})

test_that("weak factors on many variables are not split along noise", {
  set.seed(11)
  x <- factor_data(200, c(300, 300), loadings = c(0.2, 0.35))$x
  expect_identical(cluster_levels(quietly(covclust(x)))$k, 2L)
})
