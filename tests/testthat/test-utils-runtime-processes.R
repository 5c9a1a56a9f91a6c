# Behaviour that takes a process of its own to test.
skip_on_cran()
skip_if(Sys.info()[["sysname"]] != "Linux")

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

# Forks get a process of their own. In this one, the tests of the report start a
# browser, after which R can no longer account for forked children.
test_that("fits work in forked children after a threaded fit", {
  output <- in_new_process({
    set.seed(1)
    x <- simulate_blocks(100, 400)$x
    fit <- function(...) suppressMessages(cod(x, 0.4, threads = 2))
    expected <- fit()
    found <- parallel::mclapply(1:2, fit, mc.cores = 2)
    print(identical(found, list(expected, expected)))
  })
  expect_identical(output, "[1] TRUE")
})

test_that("subjects are loaded on the workers of a plan", {
  skip_if_not_installed("future.apply")
  output <- in_new_process({
    set.seed(1)
    x <- simulate_blocks(240, 12, 3)$x
    fit <- suppressMessages(covclust(x))
    loads <- 0
    scans <- lapply(split.data.frame(x, 1:4), function(scan) {
      function() {
        loads <<- loads + 1
        scan
      }
    })
    here <- cluster_connectivity(fit, scans)
    future::plan(future::multicore, workers = 2)
    writeLines(paste(all.equal(cluster_connectivity(fit, scans), here), loads))
  })
  expect_identical(output, "TRUE 4")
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
