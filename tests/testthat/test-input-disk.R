skip_if_not_installed("HDF5Array")
set.seed(1)
data <- factor_data(900, rep(12, 3), noise = 60, loadings = c(0.8, 0.9))
counts <- count_data(data$x, -0.5)
batch <- rep(c("a", "b", "c"), 300)

# Genes x cells in a file, read 100 cells at a time.
local_on_disk <- function(x, frame = parent.frame()) {
  old <- DelayedArray::getAutoBlockSize()
  withr::defer(quietly(DelayedArray::setAutoBlockSize(old)), frame)
  quietly(DelayedArray::setAutoBlockSize(8 * 100 * ncol(x)))
  stored <- HDF5Array::writeHDF5Array(
    t(x), withr::local_tempfile(.local_envir = frame),
    chunkdim = c(ncol(x), 50), with.dimnames = TRUE
  )
  SummarizedExperiment::SummarizedExperiment(list(counts = stored))
}

# So little memory that the steps learn from a part of the samples.
local_streaming <- function(frame = parent.frame()) {
  withr::local_options(covclust.max_memory = 2e6, .local_envir = frame)
}

test_that("streamed data give the correlations and recipe of those in memory", {
  sparser <- counts * (runif(length(counts)) < 0.5)
  donor <- rep(1:30, 30)
  subject <- sample(5, 900, TRUE, 1:5)
  cases <- list(
    list(data$x + 1e6, "none", 1e-8), list(counts, "counts", 0.02),
    list(sparser, "counts", 0.02, adjust = batch),
    list(data$x, "none", 1e-8, unit = rep(1:6, 150), adjust = runif(900)),
    list(
      data$x[donor, ] + rnorm(length(data$x)), "none", 1e-8,
      unit = donor, compare = "between"
    ),
    list(data$x, "none", 1e-8, weights = runif(900, 0.5, 2), adjust = batch),
    list(
      data$x[donor, ] + rnorm(length(data$x)), "none", 1e-8,
      unit = donor, compare = "between", weights = rlnorm(900)
    ),
    list(data$x * subject^2, "none", 1e-8, unit = subject, adjust = batch),
    list(
      data$x * subject^2, "none", 1e-8,
      unit = subject, weights = runif(900, 0.5, 2) * subject
    ),
    list(data$x * 10^(subject > 2), "none", 1e-8, unit = subject > 2),
    list(exp(data$x), "rank", 0.1), list(counts + 1, "clr", 0.05),
    list(replace(data$x, c(5, 700), NA), "none", 1e-8, na = "omit"),
    list(replace(data$x, c(5, 700), NA), "none", 0.001, na = "impute")
  )
  runtime <- new_runtime()
  for (case in cases) {
    options <- list(
      transform = case[[2]], na = case$na %||% "fail", compare = case$compare
    )
    read <- function(x) {
      quietly(prepare_input(
        x, options, runtime, "x", case[c("adjust", "unit", "weights")],
        TRUE, TRUE
      ))
    }
    whole <- read(case[[1]])
    streamed <- local({
      local_streaming()
      read(local_on_disk(case[[1]]))
    })
    between <- identical(whole$samples$compared, "between")
    expect_identical(is.null(streamed$streamed), between)
    for (part in c("samples", "scaled")) {
      error <- core_correlation(streamed[[part]], runtime) -
        core_correlation(whole[[part]], runtime)
      expect_lt(max(abs(error)), max(case[[3]], if (part == "scaled") 0.03))
      # The typical depth, which sets the weights, is read from the part in
      # hand.
      expect_equal(
        streamed[[part]]$degrees, whole[[part]]$degrees,
        tolerance = if (is_scaled(case[[2]])) 0.1 else 1e-8
      )
    }
    expect_identical(streamed$n, whole$n)
    expect_equal(
      streamed$recipe$scale, whole$recipe$scale, tolerance = case[[3]]
    )
    if (case[[2]] == "none") {
      parts <- c("center", "adjustment")
      expect_equal(
        streamed$recipe[parts], whole$recipe[parts],
        ignore_attr = TRUE, tolerance = 10 * case[[3]]
      )
    }
  }
})

test_that("streamed data draw the same notes, and say what was not checked", {
  wild <- data$x
  wild[431, ] <- 30 * wild[431, ]
  walks <- apply(gaussian_matrix(900, 60), 2, cumsum)
  local_streaming()
  expect_match(notes_of(local_on_disk(wild)), "too large to hold.*\"431\"")
  fit <- quietly(covclust(local_on_disk(walks)))
  expect_match(toString(fit$notes), "not independent")
  expect_identical(fit$k, 0L)
})

test_that("fits and scores never hold the data whole", {
  stored <- local_on_disk(counts)
  withr::local_options(covclust.max_memory = 9e5)
  expect_refused(cod(stored), "memory", "Reading all")
  for (estimator in list(covclust, love)) {
    fit <- quietly(estimator(stored, transform = "counts"))
    expect_gt(ari(fit, data$labels), 0.8)
    expect_equal(predict(fit, stored), predict(fit, counts))
  }
})

test_that("results are the same under every plan", {
  skip_on_cran()
  skip_if_not_installed("future.apply")
  stored <- local_on_disk(counts)
  local_streaming()
  fit <- quietly(covclust(stored, transform = "counts"))
  scores <- predict(fit, stored)
  old <- future::plan("multisession", workers = 2)
  withr::defer(future::plan(old))
  expect_equal(quietly(covclust(stored, transform = "counts")), fit)
  expect_equal(predict(fit, stored), scores)
})

test_that("data that fit in memory are read whole", {
  stored <- local_on_disk(replace(data$x, 5, NA))
  expect_refused(covclust(stored), "missing")
  expect_equal(
    coef(quietly(covclust(stored, na = "omit", transform = "rank"))),
    coef(covclust(data$x[-5, ], transform = "rank"))
  )
})

test_that("the most variable features are those of all the samples", {
  x <- data$x
  x[301:340, 90:96] <- x[301:340, 90:96] + 6
  chosen <- function(x) names(quietly(covclust(x, features = 20))$labels)
  expected <- chosen(x)
  local_streaming()
  expect_identical(chosen(local_on_disk(x)), expected)
})
