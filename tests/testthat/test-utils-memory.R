test_that("the limits of nested control groups of both versions are read", {
  root <- withr::local_tempdir()
  put <- function(text, ...) {
    path <- file.path(root, ...)
    dir.create(dirname(path), FALSE, TRUE)
    writeLines(text, path)
    path
  }
  put("max", "slurm", "job", "step", "memory.max")
  put("4000", "slurm", "job", "memory.max")
  put("7000", "memory", "slurm", "memory.limit_in_bytes")
  expect_equal(min(group_limits(put("0::/slurm/job/step", "own"), root)), 4000)
  expect_equal(
    min(group_limits(put("5:cpu,memory:/slurm/job", "own"), root)), 7000
  )
  expect_length(group_limits(file.path(root, "absent"), root), 0)
})

test_that("the limit reaches the workers", {
  skip_on_cran()
  skip_if_not_installed("future.apply")
  old <- future::plan("multisession", workers = 2)
  withr::defer(future::plan(old))
  withr::local_options(covclust.max_memory = 100)
  x <- block_data()$x
  expect_refused(covariance(list(x, x)), "memory")
})
