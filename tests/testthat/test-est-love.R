methods <- c("refined", "published")

test_that("pure variables are those of the repaired Algorithm 1", {
  set.seed(1)
  deltas <- c(0.01, 0.04, 0.08, 0.2)
  for (i in 1:6) {
    s <- unname(cov(simulate_overlap(150, 40, 5, shuffle = TRUE)$x))
    found <- core_pure_variables(s, deltas, 0, new_runtime())
    for (j in seq_along(deltas)) {
      expect_equal(found[, j], reference_pure_groups(s, deltas[j]))
    }
  }
})

test_that("the linear program's solution is feasible and optimal", {
  set.seed(2)
  for (k in c(1, 2, 5, 9)) {
    covariance <- 100 * cov(gaussian_matrix(k + 5, k))
    for (lambda in c(1, 10, 50)) {
      omega <- solve_precision(covariance, lambda)
      optimum <- reference_lp_optimum(covariance, lambda) * (1 + 1e-5)
      expect_identical(omega, t(omega))
      expect_lte(max(rowSums(abs(omega))), optimum)
      expect_lte(max(abs(omega %*% covariance - diag(k))), lambda * optimum)
    }
  }
  expect_refused(solve_precision(matrix(1, 2, 2), 0), "argument", "invertible")
})

test_that("the refined fit is a factor analysis with backward selection", {
  set.seed(3)
  x <- simulate_overlap(400, 30, 4)$x
  runtime <- new_runtime()
  moments <- standardize(x, runtime)
  fit <- core_sparse_factors(
    moments, counted_factors(x, runtime)$components,
    list(labels = integer(30), weights = numeric(30)),
    list(least_statistic = 2.75^2, least_size = 0), runtime
  )
  expected <- factanal(x, 4)
  expect_equal(
    fit$variances * 395, unname(expected$uniquenesses),
    tolerance = 2e-3
  )
  expect_equal(
    fit$dense_loadings %*% fit$factor_correlation %*% t(fit$dense_loadings),
    unname(tcrossprod(expected$loadings)),
    tolerance = 2e-3
  )
  expect_equal(diag(fit$factor_correlation), rep(1, 4))
  for (j in 1:30) {
    expect_equal(fit$loadings[j, ], reference_selection(
      fit$dense_loadings[j, ], fit$variances[j] * solve(fit$information), 2.75
    ))
  }
})

test_that("a population covariance gives A up to a signed permutation", {
  set.seed(4)
  data <- simulate_overlap(2, 60, 8, pure = 3, shuffle = TRUE)
  s <- population_covariance(data)
  exact <- love(s, method = "published", delta = 0)
  expect_equal(max(compare_loadings(exact, data$loadings)), 0)
  expect_equal(unname(exact$noise_variance), data$noise_variance)
  expect_equal(fitted(exact), as.matrix(s))
  expect_equal(
    unname(exact$factor_precision %*% exact$factor_covariance), diag(8)
  )
  for (method in methods) {
    fit <- love(s, method = method)
    expect_lt(max(compare_loadings(fit, data$loadings)), 1e-3)
    expect_true(all(fit$assumptions))
    pure <- rowSums(data$loadings != 0) == 1
    expect_setequal(unlist(fit$pure), rownames(data$loadings)[pure])
  }
})

test_that("Table 1's first cell is matched, and halved by the refined method", {
  set.seed(5)
  errors <- replicate(8, {
    data <- simulate_overlap(shuffle = TRUE)
    vapply(list(
      published = love(data$x, method = "published"),
      hard = quietly(love(data$x, method = "published", threshold = "hard")),
      refined = quietly(love(data$x))
    ), compare_loadings, numeric(8), data$loadings)
  })
  errors <- apply(errors, 1:2, mean)
  table <- c(l1 = 0.018, l2 = 0.062)
  expect_true(all(errors[1:2, "published"] < 1.2 * table))
  expect_true(all(errors[1:2, "hard"] < errors[1:2, "published"]))
  expect_true(all(errors[1:2, "refined"] < table / 2))
  expect_lt(errors["tfpp", "refined"], 0.01)
})

test_that("clusters with only two pure variables are counted", {
  set.seed(6)
  found <- replicate(10, quietly(love(simulate_overlap(p = 50, pure = 2)$x))$k)
  expect_gte(mean(found == 20), 0.8)
})

test_that("unequal pure loadings are reported, not forced", {
  set.seed(7)
  data <- factor_data(20000, c(5, 4, 4), loadings = c(0.3, 0.95))
  expect_message(fit <- love(data$x), "lacks two equal pure variables")
  expect_false(fit$assumptions[["pure_variables"]])
  expect_equal(unname(compare_clusters(fit, data$labels)), c(1, 0, 1, 1))
  expect_lt(max(abs(fitted(fit) - cov(data$x))), 0.03)
})

test_that("the edge cases of the model work", {
  set.seed(8)
  data <- simulate_overlap(1000, 40, 4)
  disjoint <- block_data(1000)
  for (method in methods) {
    fit <- function(x) quietly(love(x, method = method))
    expect_equal(
      unname(compare_clusters(fit(disjoint$x), disjoint$labels)[1:3]),
      c(1, 0, 1)
    )
    expect_equal(fit(disjoint$x[, 1:7])$k, 1)
    noise <- fit(gaussian_matrix(200, 40))
    expect_identical(dim(coef(noise)), c(40L, 0L))
    expect_length(noise$noise_group, 40)
    expect_output(print(noise), "no clusters")
    expected <- coef(fit(data$x))
    expect_equal(coef(fit(data$x * 1000)), expected, tolerance = 1e-6)
    expect_equal(coef(fit(data$x / 1000)), expected, tolerance = 1e-6)
    padded <- fit(cbind(data$x, matrix(0, 1000, 60)))
    expect_equal(coef(padded)[1:40, ], expected)
    expect_length(padded$noise_group, 60)
  }
})

test_that("groups, directions and scores agree with the loadings", {
  set.seed(9)
  data <- simulate_overlap(500, 40, 4)
  for (method in methods) {
    fit <- quietly(love(data$x, method = method))
    a <- coef(fit)
    expect_identical(
      unname(fit$labels), max.col(cbind(0, abs(a)), "first") - 1L
    )
    expect_identical(cluster_sets(fit)[[2]], rownames(a)[a[, 2] != 0])
    expect_identical(fit$directions[[2]]$negative, rownames(a)[a[, 2] < 0])
    expect_true(all(abs(a[fit$pure[[3]], 3]) == 1))
    weights <- a / fit$noise_variance
    expect_equal(
      predict(fit, data$x),
      scale(data$x, scale = FALSE) %*% weights %*% solve(crossprod(a, weights))
    )
    withr::local_pdf(NULL)
    expect_equal(plot(fit, type = "overlap"), crossprod(a != 0))
  }
})

test_that("the published method's tuning can be fixed or held out", {
  set.seed(10)
  x <- simulate_overlap(1000, 40, 4)$x
  published <- function(...) quietly(love(x, method = "published", ...))
  fit <- published()
  expect_equal(
    coef(published(delta = fit$delta, lambda = fit$lambda)), coef(fit)
  )
  expect_length(cluster_sets(published(mu = 2))[[1]], 5)
  held <- published(criterion = "holdout")
  expect_equal(held$delta, with(held$tuning, delta[which.min(loss)]))
  held <- published(lambda = "likelihood")
  expect_equal(held$lambda, with(held$lambda_tuning, lambda[which.min(loss)]))
  expect_equal(published(k = 4)$k, 4)
  expect_warning(published(k = 19), "No `delta` gives")
  expect_equal(quietly(love(x, k = 2:6))$k, 4)
  expect_equal(quietly(love(x, k = 3))$k, 3)
  expect_refused(love(x, delta = 0.1), "argument", "published")
  expect_refused(
    love(covariance(x), method = "published", criterion = "holdout"),
    "argument", "plateau"
  )
  many <- population_covariance(simulate_overlap(2, 140, 70, pure = 2))
  expect_refused(love(many, method = "published"), "size", "refined")
})

test_that("personality items load most on their own trait", {
  skip_if_not_installed("psych")
  fit <- quietly(love(psych::bfi[1:25], na = "omit"))
  expect_gte(ari(fit, rep(1:5, each = 5)), 0.9)
  expect_lt(mean(rowSums(coef(fit) != 0)), 2)
})

test_that("the simulated designs are the paper's", {
  set.seed(11)
  data <- simulate_overlap(20000, 120)
  expect_equal(unname(rowSums(abs(data$loadings))), rep(1, 120))
  expect_equal(colSums(data$loadings[1:100, ] < 0), rep(c(2, 1, 3, 4, 0), 4))
  expect_equal(data$factor_covariance[1, c(1, 2, 3)], c(2, -0.6, 0.18))
  expect_lt(max(abs(cov(data$x) - population_covariance(data))), 0.25)
  expect_true(all(simulate_overlap(2, 60, design = "5.3")$loadings >= 0))
  expect_equal(
    colSums(simulate_overlap(2, 60, design = "5.4")$loadings), rep(20, 3)
  )
  expect_refused(simulate_overlap(p = 99), "argument", "at least 100")
})

test_that("where the model fails, clusters list their core members", {
  set.seed(40)
  x <- module_data()$x
  members <- function(...) {
    lengths(cluster_sets(at_level(quietly(love(x, ...)), "broad")))
  }
  expect_lt(sum(members()), sum(members(core = 0)))
  expect_lt(sum(members(core = 0.8)), sum(members()))
})

test_that("hundreds of tight pairs are not rotated as factors", {
  set.seed(41)
  x <- factor_data(200, rep(40, 5), loadings = c(0.3, 0.6))$x
  pairs <- factor_data(200, rep(2, 100), loadings = c(0.85, 0.95))$x
  fit <- quietly(love(unname(cbind(x, pairs + x / 2))))
  expect_lte(max(fit$tuning$k), max_rotated_factors)
})

test_that("cross-loadings are the regression on the clusters' factors", {
  links <- diag(0.7, 3) + 0.3
  loadings <- 0.7 * diag(3)[rep(1:3, each = 6), ]
  loadings <- rbind(loadings, c(0.5, -0.4, 0), c(0.6, 0.1, 0), c(0.4, 0.3, 0.3))
  r <- loadings %*% links %*% t(loadings)
  diag(r) <- 1
  found <- function(row) {
    kept <- c(1:18, row)
    membership <- list(
      labels = c(rep(1:3, each = 6), 1L),
      weights = c(rep(0.7, 18), sum(loadings[row, ] * links[, 1]))
    )
    core_cross_loadings(
      covariance_moments(r[kept, kept], 1000), membership, links,
      selection_rule(2.75, 0.2), new_runtime()
    )[19, ]
  }
  expect_equal(found(19), loadings[19, ])
  expect_equal(found(20), c(0.63, 0, 0))
  expect_equal(found(21), loadings[21, ])
})

test_that("where its model fails, love() has the levels of covclust()", {
  set.seed(42)
  x <- module_data()$x
  disjoint <- covclust(x)
  fit <- quietly(love(x))
  expect_identical(cluster_levels(fit)$k, cluster_levels(disjoint)$k)
  for (level in level_names) {
    sets <- cluster_sets(at_level(fit, level))
    is_within <- function(set) any(sapply(sets, \(s) all(set %in% s)))
    expect_true(all(sapply(cluster_sets(at_level(disjoint, level)), is_within)))
  }
  expect_gt(max(rowSums(coef(at_level(fit, "middle")) != 0)), 1)
})

test_that("a given k that is not reached is said, with the true count", {
  set.seed(62)
  for (k in rep(2:4, 3)) {
    said <- character()
    fit <- withCallingHandlers(
      suppressMessages(love(matrix(rnorm(4000), 200), k)),
      covclust_warning = function(condition) {
        said <<- c(said, conditionMessage(condition))
        invokeRestart("muffleWarning")
      }
    )
    expect_identical(any(startsWith(said, paste("Found", fit$k))), fit$k < k)
  }
})

test_that("loadings too large for memory are refused", {
  set.seed(63)
  x <- matrix(rnorm(100 * 200), 100)[, rep(1:200, 4)] + rnorm(8e4, sd = 0.4)
  withr::local_options(covclust.max_memory = 5e6)
  expect_refused(love(x), "memory", "matrix of loadings")
})
