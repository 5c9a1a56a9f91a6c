set.seed(1)
x <- block_data(120)$x

with_two_workers <- function(code) {
  skip_on_cran()
  skip_if_not_installed("future.apply")
  old <- future::plan(future::multisession, workers = 2)
  on.exit(suppressWarnings(future::plan(old)))
  code
}

# A function that carries nothing but the value of `data`.
loader <- function(data) {
  holder <- list2env(list(data = data), parent = baseenv())
  as.function(list(quote(data)), holder)
}

test_that("chunks merge to the covariance of all samples", {
  x <- cbind(x + 1e9, flat = 0.1, step = rep(0:1, each = 60))
  chunks <- list(
    x[1, , drop = FALSE], as.data.frame(x[2:60, 20:1]), x[0, ],
    loader(x[61:120, ])
  )
  merged <- covariance(chunks)
  expect_equal(merged, covariance(x), tolerance = 1e-6)
  expect_identical(merged["flat", "flat"], 0)
  holes <- list(x[1:60, ], replace(x[61:120, ], 3, NA))
  expect_refused(covariance(holes), "missing", "x\\[\\[2\\]\\]")
  expect_equal(
    quietly(covariance(holes, na = "omit")), covariance(x[-63, ], na = "omit"),
    tolerance = 1e-6
  )
  expect_refused(covariance(list(x, x[, -2])), "names", "\"g2\"")
  expect_refused(covariance(list(x), "kendall"), "unsupported", "Pearson")
  expect_refused(covariance(list()), "size", "0 samples")
})

test_that("two worker processes give what one process gives", {
  fit <- cod(x)
  chunks <- lapply(split(1:120, 1:5), function(rows) loader(x[rows, ]))
  run <- function() {
    set.seed(2)
    list(cluster_stability(fit, x, 5), covariance(chunks), runif(1))
  }
  expected <- run()
  with_two_workers({
    ids <- map_tasks(1:2, function(...) Sys.getpid(), runtime = new_runtime())
    expect_length(setdiff(unlist(ids), Sys.getpid()), 2)
    expect_identical(run(), expected)
  })
})

test_that("a lost worker gives a clear error", {
  dies <- as.function(list(quote(quit("no"))), baseenv())
  with_two_workers(
    expect_refused(covariance(list(x, dies)), "worker", "was lost")
  )
})
