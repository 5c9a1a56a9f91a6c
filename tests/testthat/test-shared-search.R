with_levels <- estimators[c("covclust", "love")]

# The agreement of a named level with the `truth`, `among` some variables.
level_ari <- function(fit, level, truth, among = TRUE) {
  ari(unname(at_level(fit, level)$labels[among]), truth[among])
}

test_that("domains are the broad level, and their facets the middle", {
  set.seed(1)
  for (estimator in with_levels) {
    expect_rate(draws = 10, least = 0.8, {
      data <- layered_data(size = 12)
      fit <- quietly(estimator(data$x))
      c(level_ari(fit, "broad", data$domain), ari(fit, data$facet)) > 0.9
    })
  }
})

test_that("modules across the facets hide neither them nor the domains", {
  set.seed(2)
  for (estimator in with_levels) {
    expect_rate(draws = 10, least = 0.7, {
      data <- layered_data(size = 12, modules = 3)
      fit <- quietly(estimator(data$x))
      inside <- data$module > 0
      c(
        level_ari(fit, "broad", data$domain, !inside) > 0.75,
        level_ari(fit, "middle", data$facet, !inside) > 0.9,
        level_ari(fit, "fine", data$module, inside) > 0.9
      )
    })
  }
})

test_that("tight modules show under broad factors, and few false ones", {
  set.seed(2)
  for (estimator in with_levels) {
    expect_rate(draws = 8, least = 0.6, {
      data <- module_data()
      inside <- data$module > 0
      fine <- unname(quietly(estimator(data$x, level = "fine"))$labels)
      c(
        ari(fine[inside], data$module[inside]) > 0.9,
        length(setdiff(fine[!inside], c(0, fine[inside]))) <= 3
      )
    })
  }
})

test_that("tight modules are the fine level among weak programmes too", {
  set.seed(12)
  module <- rep(c(1:12, 0), c(rep(8, 12), 900))
  expect_rate(draws = 5, least = 0.6, {
    broad <- gaussian_matrix(250, 6)
    own <- cbind(0, gaussian_matrix(250, 12))[, module + 1]
    x <- scale_columns(broad[, rep_len(1:6, 996)], 0.3 * (module == 0)) + own +
      gaussian_matrix(250, 996)
    level_ari(covclust(x), "fine", module, module > 0) > 0.8
  })
})

test_that("near paraphrases stay in their scales", {
  set.seed(13)
  expect_rate(draws = 10, least = 0.8, {
    data <- factor_data(1000, rep(10, 4), rho = 0.4, loadings = c(0.45, 0.7))
    first <- c(1, 3, 11, 13, 21, 31)
    data$x[, first + 1] <- data$x[, first] + 0.6 * rnorm(6000)
    max(sapply(all_levels(covclust(data$x)), ari, data$labels)) == 1
  })
})

test_that("planted clusters are the default, however unequal or small", {
  set.seed(3)
  designs <- list(
    list(300, c(60, 20, 10, 5, 3)), list(300, rep(3, 40)),
    list(300, rep(4, 50), rho = 0.3), list(100, rep(5, 100), rho = 0),
    list(200, c(500, 100, 20, 5)), list(100, rep(6, 12), 400, rho = 0)
  )
  for (design in designs) {
    scores <- replicate(3, {
      data <- do.call(factor_data, design)
      ari(covclust(data$x), data$labels)
    })
    expect_gt(median(scores), 0.95)
  }
})

test_that("one factor on all variables is not divided along noise", {
  set.seed(4)
  for (estimator in with_levels) {
    expect_rate(draws = 5, least = 0.8, {
      weak <- 0.25 * rnorm(200) + gaussian_matrix(200, 400)
      skewed <- exp(factor_data(60, 200)$x / 2)
      c(quietly(estimator(weak))$k, quietly(covclust(skewed))$k) <= 1:2
    })
  }
})

test_that("a sample less leaves the default level and its name alone", {
  set.seed(5)
  name <- function(fit) with(cluster_levels(fit), name[default])
  expect_rate(draws = 6, least = 0.8, {
    x <- module_data()$x
    fit <- covclust(x)
    less <- covclust(x[-1, ])
    c(
      ari(covclust(x + 1e-3 * rnorm(length(x))), fit) > 0.95,
      ari(less, fit) > 0.8, name(less) == name(fit)
    )
  })
})

test_that("the number of variables alone says which level is the default", {
  set.seed(14)
  x <- module_data()$x
  default <- function(x) with(cluster_levels(covclust(x)), name[default])
  expect_identical(c(default(x), default(x[, -600])), c("fine", "middle"))
})

test_that("all levels ignore order, scale, threads and the input's class", {
  set.seed(6)
  for (x in list(module_data()$x, module_data(p = 200)$x)) {
    fit <- covclust(x)
    expect_gt(level_count(fit), 1)
    expect_identical(covclust(x, threads = 1), fit)
    others <- list(
      x[, sample(ncol(x))], scale_columns(x, exp(rnorm(ncol(x), sd = 3))),
      Matrix::Matrix(x, sparse = TRUE)
    )
    for (other in lapply(others, covclust)) {
      expect_gt(min(mapply(ari, all_levels(other), all_levels(fit))), 0.98)
    }
  }
})

test_that("the middle level holds most related variables, in even clusters", {
  set.seed(7)
  expect_rate(draws = 5, least = 0.8, {
    table <- cluster_levels(quietly(covclust(module_data()$x)))
    c(
      identical(table$name, c("broad", "middle", "fine")),
      table$assigned[2] > 0.8, table$max_size[2] < 200, table$min_size[1] > 5
    )
  })
})

test_that("factors are merged once they correlate above their level's limit", {
  counts <- function(rho) {
    r <- kronecker(diag(1 - rho, 3) + rho, matrix(0.7, 6, 6)) + diag(0.3, 18)
    fit <- quietly(covclust(as_covariance(r, 1000)))
    unname(sapply(level_names, function(level) at_level(fit, level)$k))
  }
  expect_identical(counts(0.3), c(3L, 3L, 3L))
  expect_identical(counts(0.65), c(1L, 3L, 3L))
  expect_identical(counts(0.8), c(1L, 3L, 3L))
  expect_identical(counts(0.97), c(1L, 1L, 1L))
})

test_that("the model's fit is the default where only that holds", {
  r <- kronecker(diag(0.1, 3) + 0.9, matrix(0.7, 6, 6)) + diag(0.3, 18)
  fit <- covclust(as_covariance(r, 5000))
  expect_same_partition(fit, rep(1:3, each = 6))
  expect_match(fit$chosen_by, "only sampling error")
  expect_identical(at_level(fit, "middle"), fit)
})

test_that("no cluster is lost from a start with too many", {
  set.seed(10)
  expect_rate(draws = 20, least = 0.9, {
    data <- factor_data(250, c(9, 8, 7, 6), loadings = c(0.5, 0.9))
    ari(quietly(covclust(covariance(data$x))), data$labels) == 1
  })
})

test_that("factors on many variables are not split along noise", {
  set.seed(11)
  expect_rate(draws = 6, least = 0.66, {
    weak <- factor_data(200, c(300, 300), loadings = c(0.2, 0.35))$x
    strong <- factor_data(60, rep(400, 3), rho = 0, loadings = c(0.85, 0.95))$x
    fit <- quietly(covclust(strong))
    c(quietly(covclust(weak))$k == 2, c(fit$k, fit$factor_count) == 3)
  })
})
