set.seed(1)
signed <- simulate_array(40, "signed", shuffle = TRUE)
mode_agreement <- function(fit, truth) {
  unname(mapply(function(mode, g) ari(mode$labels, g), fit$modes, truth))
}

test_that("unequal and opposed loadings are found, told `k` or not", {
  for (k in list(NULL, c(3, 4))) {
    fit <- cod_array(signed$x, k)
    expect_equal(mode_agreement(fit, signed$labels), c(1, 1))
    for (mode in 1:2) {
      found <- coef(fit, mode)
      likeness <- abs(cor(found, signed$loadings[[mode]]))
      expect_gt(min(apply(likeness, 1, max)), 0.9)
      expect_equal(colSums(found^2), colSums(found != 0))
    }
  }
  offered <- quietly(cod_array(signed$x, list(2:20, 2:12)))
  expect_equal(mode_agreement(offered, signed$labels), c(1, 1))
  expect_output(print(fit), "a loading of its own")
  expect_equal(unname(cod_array(signed$x, c(20, 2))$k), c(20, 2))
})

test_that("the paper's designs keep equal loadings", {
  set.seed(2)
  for (design in c("main", "small", "tensor")) {
    expect_mostly({
      fit <- cod_array(simulate_array(30, design)$x)
      expect_null(unlist(lapply(fit$modes, `[[`, "loadings")))
    })
  }
})

test_that("free loadings ignore order, signs and threads", {
  labels <- function(...) cluster_labels(cod_array(...))
  expected <- labels(signed$x, threads = 1)
  expect_identical(labels(signed$x, threads = 2), expected)
  expect_equal(ari(rev(unname(labels(signed$x[30:1, , ]))), expected), 1)
  expect_identical(labels(signed$x * c(-1, 1)), expected)
})

test_that("scores, covariances and plots use the loadings", {
  fit <- cod_array(signed$x)
  centred <- signed$x[, , 3] - rowMeans(signed$x, dims = 2)
  expected <- t(qr.solve(coef(fit, 2), t(qr.solve(coef(fit, 1), centred))))
  expect_equal(predict(fit, signed$x)[, , 3], expected, ignore_attr = TRUE)
  observed <- reference_weighted_covariance(signed$x, 1, diag(20) / 20)
  expect_gt(cor(c(fitted(fit)), c(observed)), 0.97)
  withr::local_pdf(NULL)
  for (type in c("heatmap", "loadings", "tuning", "tree")) {
    expect_length(plot(fit, type = type), 2)
  }
  heatmap <- plot(fit, signed$x)[[1]]
  labels <- cluster_labels(fit)[heatmap$order]
  expect_gt(min(heatmap$values[outer(labels, labels, "==")]), 0)
})

test_that("clusters within clusters give levels", {
  set.seed(3)
  expect_mostly({
    broad <- gaussian_matrix(2, 600)
    fine <- broad[rep(1:2, each = 3), ] + 0.8 * gaussian_matrix(6, 600)
    groups <- rep(1:6, each = 5)
    x <- fine[groups, ] * runif(30, 0.5, 1) * c(-1, 1) +
      gaussian_matrix(30, 600)
    x <- array(x, c(30, 6, 100))
    fit <- quietly(cod_array(x))
    expect_equal(ari(cluster_labels(at_level(fit, "fine")), groups), 1)
    expect_equal(
      ari(cluster_labels(at_level(fit, "broad")), rep(1:2, each = 15)), 1
    )
    expect_output(print(fit), "broad +2 x 1")
    stability <- cluster_stability(at_level(fit, "broad"), x, times = 3)
    expect_gt(min(stability$stability), 0.9)
  })
})

test_that("nested fits free the loadings within a mean cluster", {
  means <- rep(c(0, 3), c(30, 10))
  set.seed(4)
  x <- array(rnorm(40 * 20 * 40), c(40, 20, 40))
  x[1:30, , ] <- signed$x
  fit <- quietly(cod_array(x + means, nested = TRUE))
  expect_equal(ari(cluster_labels(fit), c(signed$labels[[1]], rep(4, 10))), 1)
  expect_true(all(rowSums(coef(fit) != 0) == 1))
})

test_that("observations that follow each other give no false clusters", {
  set.seed(5)
  in_time <- function(x) {
    aperm(apply(x, 1:2, stats::filter, 0.8, "recursive"), c(2, 3, 1))
  }
  for (run in 1:3) {
    fit <- quietly(cod_array(in_time(array(rnorm(36000), c(30, 20, 60)))))
    expect_equal(unname(fit$k), c(1, 1))
    expect_match(fit$notes, "resembles the one before", all = FALSE)
  }
  data <- simulate_array(150, "signed")
  fit <- quietly(cod_array(in_time(data$x)))
  expect_equal(mode_agreement(fit, data$labels), c(1, 1))
})

test_that("a given number explains as much as the unfolded array's tree", {
  set.seed(11)
  expect_mostly({
    smooth <- chol(0.9^abs(outer(1:30, 1:30, "-")))
    x <- array(t(gaussian_matrix(180, 30) %*% smooth), c(30, 3, 60))
    r <- cor(apply(x, 1, c))
    explained <- function(labels) {
      sum(tapply(1:30, labels, function(j) eigen(r[j, j])$values[1]))
    }
    ward <- cutree(hclust(as.dist(1 - r), "ward.D"), 6)
    found <- cluster_labels(quietly(cod_array(x, c(6, 1))), 1)
    expect_gt(explained(found), 0.99 * explained(ward))
    expect_equal(explained_variance(ward, r, new_runtime()), explained(ward))
  })
})
