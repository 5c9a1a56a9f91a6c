skip_if_not_installed("ggplot2")
set.seed(1)
patient <- rep(c("no", "yes"), 8)
scans <- subject_scans(16, rep(1:3, 7:5), function(i) {
  rep(c(0.5 + 0.35 * (patient[i] == "yes"), 0.7, 0.7), 7:5)
})
fit <- name_clusters(quietly(covclust(scans)), c("{x}", "a^2 %s", "<b>"))
axis_text <- function(figure) {
  panel <- ggplot2::ggplot_build(figure)$layout$panel_params[[1]]
  as.vector(panel$y$get_labels())
}

test_that("the heatmap has the mean of each pair, under the clusters' names", {
  withr::local_pdf(NULL)
  connectivity <- cluster_connectivity(fit, scans)
  figure <- plot(connectivity, main = "Title")
  means <- apply(connectivity, 1:2, mean)
  cells <- figure$data
  expect_identical(nrow(cells), 6L)
  places <- sapply(cells[c("cluster", "other")], \(x) as.integer(paste(x)))
  expect_equal(cells$value, means[places])
  expect_identical(axis_text(figure), rev(fit$cluster_names))
  expect_identical(figure$labels$title, "Title")
})

test_that("a test of connectivity has its estimates, and stars", {
  withr::local_pdf(NULL)
  tests <- test_design(
    fit, scans, ~patient,
    samples = data.frame(patient), measure = "connectivity"
  )
  cells <- plot(tests)$data
  expect_identical(cells$value, tests$estimate)
  expect_identical(endsWith(cells$text, "*"), tests$p_adjusted < 0.05)
  expect_match(cells$text[1], "*", fixed = TRUE)
  expect_identical(levels(cells$panel), "patient: yes\nvs no")
  expect_identical(axis_text(plot(tests[6, ])), "<b>")
  expect_refused(plot(tests[0, ]), "size")
})

test_that("a test of scores has its intervals", {
  x <- scans$s1
  sheet <- data.frame(dose = x[, 1], site = rep_len(c("a", "b"), nrow(x)))
  tests <- test_design(fit, x, ~dose, by = "site", samples = sheet)
  drawn <- ggplot2::layer_data(ggplot2::autoplot(tests), 2)
  expect_equal(drawn$x, tests$estimate)
  expect_equal(drawn$xmin, tests$conf_low)
  expect_identical(paste(drawn$fill) == "black", tests$p_adjusted < 0.05)
  expect_same_partition(drawn$PANEL, tests$cluster)
  expect_same_partition(as.vector(drawn$y), tests$stratum)
})
