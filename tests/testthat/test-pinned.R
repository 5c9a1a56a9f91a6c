# What the package gives today, so that no result moves unnoticed. A change of
# method that moves one updates it with testthat::snapshot_accept().
skip_on_cran()

# Pinned results belong to their seeds, whatever COVCLUST_SEED says.
assign("set.seed", base::set.seed)

# One character for each variable.
label_line <- function(name, labels) {
  symbols <- c(".", 1:9, letters, "+")
  paste(
    format(name, width = 16),
    paste(symbols[pmin(labels + 1, length(symbols))], collapse = "")
  )
}

pin_numbers <- function(x) {
  expect_snapshot_value(lapply(x, round, 4), "deparse", tolerance = 1e-3)
}

# test-input-pipeline.R holds the other routes to these.
pinned_routes <- c("dense", "sparse", "disk", "gap", "twice")

for (estimator in names(estimators)) {
  test_that(paste(estimator, "keeps its labels and scores, by every route"), {
    skip_if_not_installed("DelayedArray")
    lines <- scores <- list()
    all <- studies()
    for (name in names(all)) {
      for (route in intersect(routes_of(estimator), pinned_routes)) {
        study <- all[[name]]
        fit <- fit_by_route(estimator, study, route)
        lines <- c(lines, label_line(paste(name, route), fit$labels))
        found <- quietly(predict(fit, study$x, adjust = study$adjust))
        scores[[name]] <- c(scores[[name]], found[1])
      }
    }
    expect_snapshot_output(writeLines(unlist(lines)))
    pin_numbers(scores)
  })
}

test_that("fits of packaged data print as they did", {
  skip_if_not_installed("psych")
  items <- psych::bfi[1:25]
  fits <- quietly(list(
    covclust(items, na = "pairwise"), love(items, na = "omit"),
    covclust(as_covariance(Harman74.cor)), estimators$cod(scale(mtcars)),
    estimators$pecok(scale(USJudgeRatings), 3),
    estimators$corrected_spectral(scale(USJudgeRatings), 3)
  ))
  for (fit in fits) expect_snapshot_output(print(fit))
  expect_snapshot_output(print(summary(fits[[1]])))
  expect_snapshot_output(print(summary(fits[[2]])))
})

test_that("levels and modules stay as they were", {
  set.seed(1)
  data <- list(
    layered = layered_data(size = 6)$x, modules = module_data(p = 200)$x
  )
  for (x in data) {
    for (fit in quietly(list(covclust(x), love(x)))) {
      lines <- lapply(all_levels(fit), function(level) {
        label_line(paste(fit$estimator, level$k), level$labels)
      })
      expect_snapshot_output(writeLines(unlist(lines)))
    }
  }
})

test_that("fits of arrays and networks stay as they were", {
  set.seed(1)
  cells <- simulate_array(30, sizes = list(3:6, 4:5))$x
  graph <- simulate_pabm(90, 3, omega = 0.3)$x
  for (method in c("refined", "published")) {
    fit <- withr::with_seed(1, cod_array(cells, method = method))
    expect_snapshot_output(print(fit))
    communities <- fit_graph(graph, method = method)
    expect_snapshot_output(print(communities))
    pin_numbers(list(
      c(predict(fit, cells)[1, 1, 1:3], use.names = FALSE),
      c(predict(communities, cbind(1:3, 4:6)), use.names = FALSE)
    ))
  }
})
