set.seed(1)
x <- factor_data(noise = 2)$x

test_that("plots return their data and leave par() alone", {
  withr::local_pdf(NULL)
  before <- par(no.readonly = TRUE)
  for (estimator in estimators) {
    fit <- quietly(estimator(x))
    expect_setequal(expect_invisible(plot(fit))$order, colnames(x))
    expect_equal(nrow(plot(fit, type = "loadings")), 20)
    expect_identical(plot(fit, type = "tuning"), fit$tuning)
    if (fit$estimator %in% c("covclust", "love")) {
      expect_identical(plot(fit, type = "tree"), as.hclust(fit))
    } else {
      expect_refused(plot(fit, type = "tree"), "unsupported", "no tree")
    }
  }
  fit <- quietly(cod(x, 0.3, linkage = "complete"))
  expect_identical(plot(fit, type = "tree"), fit$tree)
  expect_refused(plot(fit, type = "tuning"), "unsupported", "nothing was tuned")
  expect_equal(par(no.readonly = TRUE), before)
})

test_that("heatmaps show the model's or the data's correlations", {
  withr::local_pdf(NULL)
  fit <- covclust(x)
  aligned <- function(s, order) {
    unname(s[order, order] * tcrossprod(ifelse(fit$loadings[order] < 0, -1, 1)))
  }
  model <- plot(fit)
  expect_equal(model$values, aligned(cov2cor(fitted(fit)), model$order))
  observed <- plot(fit, x)
  expect_equal(observed$values, aligned(cor(x), observed$order))
})

test_that("large and empty fits can be drawn", {
  withr::local_pdf(NULL)
  large <- factor_data(50, c(400, 300))$x
  expect_identical(dim(plot(covclust(large), large)$values), c(300L, 300L))
  empty <- quietly(covclust(gaussian_matrix(50, 5)))
  expect_equal(plot(empty)$values, diag(5))
  expect_equal(plot(empty, type = "loadings")$strength, numeric(5))
})

test_that("of very many clusters, the largest or the chosen are drawn", {
  set.seed(1)
  x <- gaussian_matrix(300, 60)[, rep(1:60, each = 4)] +
    0.5 * gaussian_matrix(300, 240)
  fit <- covclust(x, 60)
  withr::local_pdf(NULL)
  expect_identical(plot(fit, type = "tree")$labels, cluster_names(40))
  expect_setequal(fit$labels[plot(fit, x)$order], 1:40)
  expect_setequal(fit$labels[plot(fit, clusters = c(55, 3))$order], c(3, 55))
  expect_length(as.hclust(fit)$labels, 60)
})

test_that("neighbouring clusters differ in colour", {
  labels <- rep(c(1, 8, 15, 2, 9, 0), each = 2)
  expect_length(rle(run_colours(labels))$values, 6)
})

test_that("the unassigned take a small part of a heatmap", {
  withr::local_pdf(NULL)
  set.seed(1)
  x <- cbind(block_data()$x, gaussian_matrix(300, 200))
  fit <- quietly(covclust(`colnames<-`(x, paste0("g", 1:218))))
  shown <- fit$labels[plot(fit)$order]
  expect_identical(sum(shown > 0), sum(fit$labels > 0))
  expect_lt(mean(shown == 0), 0.5)
})

test_that("a graph's plot has its weights, and two modes make a rectangle", {
  withr::local_pdf(NULL)
  set.seed(1)
  x <- kronecker(diag(2), matrix(1, 8, 5)) * rexp(160)
  dimnames(x) <- list(paste0("p", 1:16), paste0("e", 1:10))
  drawn <- plot(quietly(pabm(x)), x)
  expect_equal(
    drawn$values, unname(x[drawn$order[1:16], drawn$order[-(1:16)]]) / max(x)
  )
})

test_that("a number that covclust() chose for pecok() has its path drawn", {
  withr::local_pdf(NULL)
  fit <- quietly(pecok(as_covariance(Harman74.cor$cov, 5000)))
  expect_match(fit$chosen_by, "covclust(signed = FALSE)", fixed = TRUE)
  drawn <- plot(fit, type = "tuning")
  expect_true(any(is.finite(drawn[[names(tuning_axes(fit))[2]]])))
})
