# Behaviour that takes a process of its own to test.
skip_on_cran()
skip_if(Sys.info()[["sysname"]] != "Linux")

# What `code` prints in a new R process, after the shell command `before`.
in_new_process <- function(code, before = "") {
  script <- withr::local_tempfile()
  writeLines(c("library(covclust)", deparse(substitute(code))), script)
  rscript <- file.path(R.home("bin"), "Rscript")
  system(
    paste(before, shQuote(rscript), shQuote(script)),
    intern = TRUE,
    timeout = 120
  )
}

test_that("an interrupt stops a threaded fit and leaves R usable", {
  output <- in_new_process({
    options(covclust.kernels = "portable")
    x <- matrix(rnorm(20 * 9000), 20)
    system(sprintf("(sleep 1; kill -INT %d)", Sys.getpid()), wait = FALSE)
    writeLines(
      tryCatch(class(cod(x))[1], interrupt = function(e) "interrupted")
    )
    writeLines(covclust(as_covariance(Harman74.cor))$estimator)
  })
  expect_identical(output, c("interrupted", "covclust"))
})

test_that("fits work in forked children after a threaded fit", {
  set.seed(1)
  x <- simulate_blocks(100, 400)$x
  fit <- function(...) cod(x, 0.4, threads = 2)
  expected <- fit()
  expect_identical(
    parallel::mclapply(1:2, fit, mc.cores = 2), list(expected, expected)
  )
})

test_that("under `ulimit -v` a large job is refused, or fails as an R error", {
  skip_if(
    nzchar(Sys.getenv("ASAN_OPTIONS")),
    "The address sanitizer reserves more memory than the limit"
  )
  # Each job's first matrix is by itself larger than the limit, which leaves
  # room for any build of R and its BLAS.
  limited <- "ulimit -v 4000000; OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1"
  output <- in_new_process(before = limited, {
    x <- matrix(rnorm(10 * 60000), 10)
    outcome <- function(code) {
      writeLines(tryCatch(
        code$estimator,
        covclust_error_memory = function(e) "refused",
        error = function(e) conditionMessage(e)
      ))
    }
    outcome(cod(x))
    options(covclust.max_memory = Inf)
    outcome(cod(x, 0.5))
    outcome(pecok(x, 2))
    outcome(covclust(as_covariance(Harman74.cor)))
  })
  expect_identical(output[c(1, 4)], c("refused", "covclust"))
  expect_match(output[2:3], "alloc|memory")
})
