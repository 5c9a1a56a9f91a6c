set.seed(1)
data <- block_data(400)
x <- data$x
w <- rlnorm(400, 0, 0.7)
runtime <- new_runtime()

weighted_input <- function(x, weights, ..., na = "fail") {
  options <- list(transform = "none", na = na, compare = list(...)$compare)
  about <- list(weights = weights, ...)
  quietly(prepare_input(x, options, runtime, about = about))
}

# Three modules of 20 among unrelated genes, in libraries of these `depths`.
library_counts <- function(depths, noise = 1500) {
  n <- length(depths)
  z <- cbind(gaussian_matrix(n, 3)[, rep(1:3, each = 20)], matrix(0, n, noise))
  means <- c(rnorm(60, 5, 0.5), rnorm(noise, 3.5, 1.8))
  rates <- exp(0.7 * z + rep(means, each = n) + rnorm(length(z), sd = 0.25))
  names <- list(paste0("s", seq_len(n)), paste0("g", seq_len(ncol(z))))
  matrix(rpois(length(z), rates * depths), n, dimnames = names)
}

test_that("weighted moments are those of cov.wt() and of weighted regression", {
  expected <- cov.wt(x, w)
  for (values in list(x, Matrix::Matrix(x, sparse = TRUE))) {
    input <- weighted_input(values, w)
    expect_equal(core_covariance(input$samples, runtime), unname(expected$cov))
    expect_equal(input$recipe$center, unname(expected$center))
    expect_equal(input$samples$degrees + 1, sum(w)^2 / sum(w^2))
  }
  age <- rnorm(400)
  line <- lm(x ~ age, weights = w)
  input <- weighted_input(x, w, adjust = age)
  expect_equal(
    core_correlation(input$samples, runtime),
    unname(cov.wt(residuals(line), w, cor = TRUE)$cor)
  )
  expect_equal(c(input$recipe$adjustment$slopes), unname(coef(line)[2, ]))
})

test_that("gaps, units and ordered answers are weighted too", {
  holed <- replace(x, sample(length(x), 900), NA)
  both <- complete.cases(holed[, 1:2])
  samples <- weighted_input(holed, w, na = "impute")$samples
  expect_equal(dense_samples(samples)[is.na(holed)], numeric(900))
  pairs <- pairwise_correlations(samples, runtime)
  expect_equal(
    pairs$correlation[1, 2], cov.wt(holed[both, 1:2], w[both], TRUE)$cor[1, 2]
  )
  expect_equal(pairs$sizes[1, 2], effective_count(w[both]))

  unit <- rep(1:40, 10)
  means <- rowsum(x * w, unit) / c(rowsum(w, unit))
  between <- weighted_input(x, w, unit = unit, compare = "between")$samples
  expect_equal(
    core_covariance(between, runtime),
    unname(cov.wt(means, c(rowsum(w, unit)))$cov)
  )
  answers <- sample(4, 50, TRUE)
  times <- sample(3, 50, TRUE)
  expect_equal(
    hermite_coefficients(answers, times),
    hermite_coefficients(rep(answers, times))
  )
})

test_that("every estimator follows the samples that weigh most", {
  both <- rbind(x, block_data(400)$x[, sample(18)])
  for (estimator in estimators) {
    fit <- function(weights) quietly(estimator(both, weights = weights))
    expected <- quietly(estimator(x))
    expect_identical(fit(rep(1:0, each = 400))$labels, expected$labels)
    expect_equal(coef(fit(rep(c(7, 0), each = 400))), coef(expected))
    expect_equal(coef(fit(c(w, w / 50) * 1e200)), coef(fit(c(w, w / 50))))
    expect_rate(draws = 3, least = 0.6, {
      ari(fit(c(rlnorm(400, 0, 0.3), rep(1e-3, 400))), data$labels) == 1
    })
  }
})

test_that("weights may be a column, or come from a sample sheet", {
  expected <- covclust(x, weights = w)
  expect_equal(expected$effective_n, effective_count(w))
  expect_output(print(expected), "400.samples.that.count.as")
  frame <- data.frame(x, pull = w)
  by_column <- covclust(frame, weights = "pull")
  expect_equal(coef(by_column), coef(expected))
  named <- `rownames<-`(x, paste0("s", 1:400))
  sheet <- data.frame(id = rownames(named), pull = w)[400:1, ]
  by_sheet <- quietly(covclust(named, weights = ~pull, samples = sheet))
  expect_equal(coef(by_sheet), coef(expected))

  scores <- predict(expected, x)
  expect_equal(c(predict(by_column, replace(frame, "pull", NA))), c(scores))
  wanted <- cov.wt(cbind(scores, x), w, cor = TRUE)$cor[-(1:3), 1:3]
  expect_equal(cluster_membership(expected, x), wanted)
  expect_equal(cluster_membership(by_column, frame[400:1, ]), wanted)
  expect_equal(cluster_membership(by_sheet, named[400:1, ]), wanted)
  expect_message(cluster_membership(expected, x[1:99, ]), "count equally")
})

test_that("refits keep the weights", {
  mixed <- rbind(x[1:150, ], block_data(500)$x[, sample(18)])
  fit <- quietly(covclust(mixed, weights = rep(c(1, 1e-4, 0), c(150, 450, 50))))
  expect_silent(stability <- cluster_stability(fit, mixed, 4))
  expect_gt(min(stability$stability), 0.9)
  model <- quietly(regress_outcome(fit, mixed, mixed[, 1] + rnorm(650)))
  expect_gt(quietly(cross_validate(model, mixed, 2))$r_squared, 0)
})

test_that("bad weights are refused by name", {
  for (bad in list(-1, NA, Inf)) {
    expect_refused(
      covclust(x, weights = replace(w, 7, bad)), "argument", "1 sample: \"7\""
    )
  }
  expect_refused(covclust(x, weights = w > 1), "argument", "numbers")
  expect_refused(covclust(x, weights = w[-1]), "size", "weights")
  expect_refused(covclust(x, weights = c(1e6, w[-1])), "size", "count as 1")
  expect_refused(quietly(covclust(x, weights = 0 * w)), "size", "0 samples")
  expect_refused(covclust(covariance(x), weights = w), "argument", "`weights`")
})

test_that("unequal weights make no clusters of noise", {
  set.seed(2)
  expect_rate(draws = 10, least = 0.8, {
    weights <- rlnorm(300)
    few <- gaussian_matrix(300, 30)
    fits <- quietly(list(
      covclust(few, weights = weights),
      covclust(as_covariance(cov.wt(few, weights))),
      covclust(gaussian_matrix(300, 700), weights = weights)
    ))
    vapply(fits, most_assigned, numeric(1)) == 0
  })
})

test_that("shallow libraries make no modules, and are named", {
  set.seed(3)
  expect_mostly({
    counts <- library_counts(rep(c(0.025, 1), c(7, 35)) * rlnorm(42, 0, 0.3))
    for (values in list(counts, Matrix::drop0(counts))) {
      fit <- quietly(covclust(values, transform = "counts"))
      expect_lt(sum(fit$labels[-(1:60)] > 0), 10)
      expect_gt(mean(fit$labels[1:60] > 0), 0.9)
      expect_match(toString(fit$notes), "7 samples are shallow.*\"s1\"")
    }
  })
})

test_that("a sample weighs the square of its share of the median depth", {
  depths <- c(0.1, 0.5, 1, 1, 1, 2, 8)
  counts <- outer(rep(depths, 3), 1:60 * 1000) * rlnorm(1260, 0, 0.001)
  input <-
    prepare_input(counts, list(transform = "counts", na = "fail"), runtime)
  expect_equal(
    input$weights / max(input$weights), rep(pmin(depths, 1)^2, 3),
    tolerance = 0.01
  )
})

test_that("variables with few values lower only their own evidence", {
  set.seed(4)
  expect_mostly({
    data <- factor_data(100, rep(15, 3), noise = 75)
    rare <- replicate(100, replace(rnorm(100), -sample(100, 12), NA))
    for (na in c("pairwise", "impute")) {
      labels <- quietly(covclust(unname(cbind(data$x, rare)), na = na))$labels
      expect_gt(ari(unname(labels[1:120]), data$labels), 0.9)
      expect_lt(sum(labels[-(1:120)] > 0), 4)
    }
  })
})

test_that("an assay called counts is read as counts", {
  skip_if_not_installed("SummarizedExperiment")
  counts <- t(library_counts(rep(1, 20), 20))
  transform_of <- function(..., assay = NULL) {
    held <- SummarizedExperiment::SummarizedExperiment(list(...))
    quietly(covclust(held, assay = assay))$settings$transform
  }
  logs <- log1p(counts)
  expect_identical(transform_of(logcounts = logs, counts = counts), "counts")
  expect_identical(transform_of(counts = counts * 1.01), "counts")
  expect_identical(transform_of(counts = logs), "none")
  expect_identical(transform_of(counts = counts, v = logs, assay = "v"), "none")
})
