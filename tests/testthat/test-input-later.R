# Every function that takes later data, as a function of a fit, the data and the
# arguments that say how to read them.
readers <- list(
  predict = function(fit, x, unit = NULL, ...) predict(fit, x, ...),
  augment = function(fit, x, unit = NULL, ...) augment(fit, x, ...)$.cluster_1,
  membership = cluster_membership,
  network = function(...) {
    edges <- cluster_network(..., min_correlation = 0)$edges
    edges$correlation
  },
  heatmap = function(...) plot(...)$values,
  scores = function(fit, x, ...) {
    trait <- seq_len(fit$n) %% 2
    plot(fit, x, "scores", trait = trait, clusters = 1, ...)$score
  },
  traits = function(fit, x, ...) {
    associate_traits(fit, x, studies()$plain$x[, 1], ...)$correlation
  },
  preservation = function(...) cluster_preservation(..., times = 2)$density,
  differences = function(fit, x, adjust = NULL, unit = NULL, ...) {
    both <- function(values) if (!is.null(values)) list(values, values)
    # By these the fitted data would be known, and refused as a group.
    fit[c("n", "cohort_strength")] <- list(0, NULL)
    cluster_differences(
      fit, x, x, ...,
      times = 1, adjust = both(adjust), unit = both(unit)
    )$cohesion_a
  },
  stability = function(...) {
    withr::with_seed(1, cluster_stability(..., times = 1))$stability
  },
  report = function(fit, x, ...) {
    file <- write_report(fit, x, withr::local_tempfile(), ...)
    length(readLines(file))
  }
)

test_that("every function reads later data alike, by every route", {
  skip_on_cran()
  withr::local_pdf(NULL)
  all <- studies()
  for (name in names(all)) {
    study <- all[[name]]
    fit <- fit_by_route("covclust", study, "dense")
    for (reader in names(readers)) {
      read <- function(route) {
        given <- routes[[route]](study)
        told <- given[names(given) %in% c("adjust", "unit", "na")]
        arguments <- c(list(fit, given$x), told)
        on_route(route, quietly(do.call(readers[[reader]], arguments)))
      }
      expected <- read("dense")
      for (route in setdiff(routes_of("love"), "dense")) {
        # In a stream, transforms are learnt from a part of the samples.
        rough <- route == "gap" |
          route == "streamed" & !is.null(study$transform)
        error <- mean(abs(read(route) - expected)) / mean(abs(expected))
        expect_lt(
          error, if (rough) 0.05 else 1e-8,
          label = paste(name, reader, route)
        )
      }
    }
  }
})

test_that("later correlations are within or between units, as the fit's were", {
  withr::local_pdf(NULL)
  for (name in c("within", "between")) {
    study <- studies()[[name]]
    fit <- fit_by_route("covclust", study, "dense")
    means <- apply(study$x, 2, ave, study$unit)
    part <- if (name == "within") study$x - means else means
    if (name == "within") {
      # Each of these units is large enough to be scaled by itself.
      spread <- apply(part, 2, function(x) ave(x, study$unit, FUN = sd))
      part <- scale_columns(part / spread, sqrt(colMeans(spread^2)))
    }
    r <- cor(part)
    expect_equal(
      cluster_membership(fit, study$x), cor(part, predict(fit, part))
    )
    edges <- cluster_network(fit, study$x)$edges
    expect_equal(edges$correlation, r[cbind(edges$from, edges$to)])
    drawn <- plot(fit, study$x)
    expect_equal(drawn$values, unname(r[drawn$order, drawn$order]))
    expect_equal(diag(fitted(fit)), diag(cov(part)), tolerance = 0.03)
    expect_message(cluster_membership(fit, study$x[-1, ]), "`unit`")
    expect_silent(cluster_network(fit, study$x[-1, ], unit = study$unit[-1]))
  }
})

test_that("a report reads its data once", {
  withr::local_pdf(NULL)
  study <- routes$file(studies()$plain)
  fit <- quietly(covclust(study$x))
  reads <- 0
  original <- read_table
  assignInNamespace("read_table", ns = "covclust", function(...) {
    reads <<- reads + 1
    original(...)
  })
  withr::defer(assignInNamespace("read_table", original, "covclust"))
  y <- rnorm(fit$n)
  quietly(write_report(
    fit, study$x, withr::local_tempfile(),
    traits = y, outcome = y
  ))
  expect_identical(reads, 1)
})
