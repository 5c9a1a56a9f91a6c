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

test_that("two passes give the correlations and scores of the data in memory", {
  cases <- list(
    list(data$x + 1e6, "none"), list(counts, "counts"),
    list(counts * (runif(length(counts)) < 0.5), "counts", adjust = batch),
    list(data$x, "none", unit = rep(1:6, 150))
  )
  runtime <- new_runtime()
  for (case in cases) {
    options <- list(transform = case[[2]], na = "fail")
    read <- function(x) {
      quietly(
        prepare_input(x, options, runtime, "x", case$adjust, case$unit, TRUE)
      )
    }
    stored <- local_on_disk(case[[1]])
    streamed <- read(stored)
    whole <- read(case[[1]])
    expect_equal(
      streamed$samples$correlation, core_correlation(whole$samples, runtime)
    )
    expect_equal(streamed$samples$degrees, whole$samples$degrees)
    parts <- c("center", "scale", "adjustment", "scaling")
    expect_equal(
      streamed$recipe[parts], whole$recipe[parts], ignore_attr = TRUE
    )
  }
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
  fit <- quietly(covclust(stored, transform = "counts"))
  scores <- predict(fit, stored)
  old <- future::plan("multisession", workers = 2)
  withr::defer(future::plan(old))
  expect_equal(quietly(covclust(stored, transform = "counts")), fit)
  expect_equal(predict(fit, stored), scores)
})

test_that("data that need all samples at once are read in", {
  stored <- local_on_disk(replace(data$x, 5, NA))
  expect_refused(covclust(stored), "missing")
  expect_equal(
    coef(quietly(covclust(stored, na = "omit", transform = "rank"))),
    coef(covclust(data$x[-5, ], transform = "rank"))
  )
})
