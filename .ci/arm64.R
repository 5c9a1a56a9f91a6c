# The pinned results and the core's tests, in an R for arm64.
stopifnot(R.version$arch == "aarch64")
cat("Kernels:", covclust:::core_available_kernels(), "\n")
results <- testthat::test_dir(
  file.path("tests", "testthat"), "^(pinned|core-)",
  package = "covclust", load_package = "installed", reporter = "summary"
)
stopifnot(!any(as.data.frame(results)$skipped))
