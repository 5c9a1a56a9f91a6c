for (estimator in names(estimators)) {
  test_that(paste(estimator, "has the same labels and notes by any route"), {
    skip_on_cran()
    all <- studies()
    for (name in names(all)) {
      expected <- fit_by_route(estimator, all[[name]], "dense")
      for (route in routes_of(estimator)[-1]) {
        fit <- fit_by_route(estimator, all[[name]], route)
        info <- paste(name, route)
        # The published love() puts noise where the slightest change takes it.
        # In these counts, one value less moves it for two other estimators.
        moves <- estimator == "published_love" || paste(estimator, info) %in%
          c("covclust clr gap", "corrected_spectral counts gap")
        # So do steps that are learnt from a part of the samples.
        kept <- if (moves || route %in% c("streamed", "cohorts")) 1:18 else TRUE
        expect_identical(
          ari(fit$labels[kept], expected$labels[kept]), 1,
          info = info
        )
        notes <- if (!is.null(fit$notes)) sub("^cohort_.: ", "", fit$notes)
        expect_identical(notes, expected$notes, info = info)
      }
    }
  })
}

test_that("every guard holds by every route", {
  set.seed(1)
  drifting <- function(x, rho) {
    replace(x, TRUE, apply(x, 2, stats::filter, rho, "recursive"))
  }
  faults <- list(
    skewed = function(x) exp(1.5 * x),
    heavy = function(x) x / sqrt(rchisq(100, 3) / 3),
    wild = function(x) rbind(8 * rnorm(300), x[-1, ]),
    series = function(x) drifting(x, 0.7),
    walks = function(x) drifting(x[, -(1:60)], 1)
  )
  for (name in names(faults)) {
    expect_mostly({
      data <- factor_data(100, rep(15, 4), noise = 240, loadings = c(0.8, 0.9))
      study <- list(x = faults[[name]](data$x))
      noise <- colnames(study$x) %in% colnames(data$x)[data$labels == 0]
      expected <- fit_by_route("covclust", study, "dense")
      # These samples are too few to stream, or to halve.
      for (route in setdiff(routes_of("covclust"), c("streamed", "cohorts"))) {
        fit <- fit_by_route("covclust", study, route)
        label <- paste(name, route)
        expect_lt(mean(fit$labels[noise] > 0), 0.05, label = label)
        expect_lt(error_rate(fit, expected), 0.03, label = label)
        expect_identical(strtrim(fit$notes, 20), strtrim(expected$notes, 20))
      }
    })
  }
})

test_that("a consensus of time series keeps the guards of each", {
  set.seed(2)
  series <- function(x, rho) apply(x, 2, stats::filter, rho, "recursive")
  cohort <- function() {
    series(
      cbind(block_data(300, rep(15, 3))$x, gaussian_matrix(300, 150)), 0.85
    )
  }
  labels <- quietly(covclust(list(unname(cohort()), unname(cohort()))))$labels
  expect_lt(mean(labels[-(1:45)] > 0), 0.05)
  expect_same_partition(unname(labels[1:45]), rep(1:3, each = 15))
  walks <- replicate(2, series(gaussian_matrix(200, 100), 1), simplify = FALSE)
  expect_identical(quietly(covclust(walks))$k, 0L)
})

test_that("gaps leave no trace of the covariates or the units", {
  set.seed(3)
  batch <- rep(c("a", "b", "c"), each = 100)
  x <- gaussian_matrix(300, 60) + 5 * gaussian_matrix(3, 60)[factor(batch), ]
  x[runif(length(x)) < 0.25] <- NA
  for (na in c("impute", "pairwise")) {
    expect_identical(quietly(covclust(x, adjust = batch, na = na))$k, 0L)
    expect_identical(quietly(covclust(x, unit = batch, na = na))$k, 0L)
  }
  design <- design_matrix(data.frame(batch))
  filled <- fill_gaps(x, design = design)
  gaps <- is.na(x[, 1])
  expect_equal(
    filled[gaps, 1],
    unname(predict(lm(x[, 1] ~ batch), list(batch = batch))[gaps]),
    tolerance = 1e-6
  )
})
