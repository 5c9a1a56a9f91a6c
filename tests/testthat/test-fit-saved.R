# Some were no covariance matrices, and have been mended.
expect_saved_fitted <- function(fit, saved) {
  least <- function(s) min(eigen(s, TRUE, TRUE)$values)
  if (inherits(fit, "covclust_variables") && least(saved) < 0) {
    expect_gt(least(fitted(fit)), 0)
    expect_lt(max(abs(cov2cor(fitted(fit)) - cov2cor(saved))), 0.1)
  } else {
    expect_equal(fitted(fit), saved)
  }
}

test_that("fits saved in every format version open, and their methods work", {
  withr::local_pdf(NULL)
  for (version in seq_len(fit_format_version)) {
    path <- test_path("fixtures", sprintf("fits-%d.rds", version))
    for (saved in readRDS(path)) {
      fit <- saved$fit
      call <- function(f, ...) {
        quietly(do.call(f, c(list(fit, ...), saved$arguments)))
      }
      expect_identical(cluster_labels(fit), saved$labels)
      expect_equal(coef(fit), saved$coef)
      expect_saved_fitted(fit, saved$fitted)
      expect_equal(call(predict, saved$newdata), saved$predict)
      expect_length(cluster_sets(fit), fit$k[[1]])
      expect_output(print(fit), fit$estimator)
      expect_output(print(summary(fit)), "strongest members")
      expect_equal(glance(fit)$n[1], nobs(fit))
      tables <- list(
        tidy(fit), hub_variables(fit), call(augment, saved$newdata),
        call(cluster_preservation, saved$data, 5)
      )
      if (fit$estimator != "pabm") {
        tables <- c(tables, list(
          call(associate_traits, saved$data, seq_len(nobs(fit))),
          call(cluster_stability, saved$data, 1)
        ))
      }
      for (table in tables) expect_gt(nrow(table), 0)
      untuned <- isTRUE(fit$settings$overlap) || isTRUE(fit$only_fine)
      tuning <- "tuning"[!untuned]
      for (type in c("heatmap", "loadings", tuning)) {
        expect_gt(length(plot(fit, type = type)), 0)
      }
      expect_length(
        readLines(write_gmt(fit, withr::local_tempfile())), fit$k[[1]]
      )
      if (!is.null(fit[["tree"]])) expect_s3_class(as.hclust(fit), "hclust")
    }
  }
})

test_that("saved fits show each of their levels as it was stored", {
  for (version in seq_len(fit_format_version)) {
    path <- test_path("fixtures", sprintf("fits-%d.rds", version))
    for (fit in lapply(readRDS(path), `[[`, "fit")) {
      # Levels store only what differs between them.
      counts <- lapply(fit[["levels"]] %||% list(fit), function(level) {
        level[["k"]] %||% fit$k
      })
      shown <- lapply(seq_along(counts), function(i) at_level(fit, i)$k)
      expect_identical(shown, counts)
      back <- at_level(at_level(fit, "fine"), shown_level(fit))
      own <- setdiff(names(fit), "levels")
      expect_identical(back[own], fit[own])
    }
  }
})

test_that("a fit from a later format version is refused by every method", {
  methods <- c(
    print, summary, coef, fitted, predict, plot, nobs, tidy, glance, augment,
    as.hclust, cluster_labels, cluster_sets, hub_variables
  )
  for (saved in readRDS(test_path("fixtures", "fits-1.rds"))) {
    common <- c("tuning", "chosen_by", "notes", "settings", "k", "n", "source")
    expect_identical(setdiff(common, names(saved$fit)), character())
    later <- replace(saved$fit, "format_version", fit_format_version + 1L)
    for (method in methods) {
      expect_refused(method(later), "unsupported", "later version")
    }
  }
})
