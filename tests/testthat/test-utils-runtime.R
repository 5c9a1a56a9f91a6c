long_job <- function(runtime) {
  x <- gaussian_matrix(10, 4000)
  core_cod_distances(standardize(x, runtime), TRUE, runtime)
}

test_that("a condition raised while polling stops the threads and arrives", {
  set.seed(1)
  withr::local_options(covclust.kernels = "portable")
  runtime <- new_runtime(threads = 2)
  runtime$poll <- function(fraction) abort("size", "stop now")
  expect_refused(long_job(runtime), "size", "stop now")
  expect_equal(core_product(diag(2), diag(2), new_runtime()), diag(2))
})

test_that("progress shows for long jobs only, and never under knitr", {
  set.seed(2)
  x <- block_data()$x
  expect_silent(covclust(x, progress = TRUE))
  withr::local_options(cli.progress_show_after = 0, cli.dynamic = FALSE)
  shown <- capture_messages(covclust(x, progress = TRUE))
  expect_gt(length(shown), 0)
  expect_silent(covclust(x, progress = FALSE))
  # testthat would load knitr if it saw this option.
  shown <- capture_messages(withr::with_options(
    list(knitr.in.progress = TRUE), covclust(x, progress = TRUE)
  ))
  expect_length(shown, 0)
})

test_that("runtime settings are checked", {
  x <- block_data()$x
  expect_refused(covclust(x, threads = 0), "argument", "`threads`")
  expect_refused(covclust(x, progress = NA), "argument", "`progress`")
  withr::local_options(covclust.kernels = "quantum")
  expect_refused(covclust(x), "argument", "portable")
})
