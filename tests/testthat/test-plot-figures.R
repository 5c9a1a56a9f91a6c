skip_if_not_installed("ggplot2")
set.seed(1)
x <- block_data(48)$x
x[, 3] <- -x[, 3]
rownames(x) <- paste0("s", 1:48)
sheet <- data.frame(
  donor = rep(1:8, each = 6), drug = rep_len(c("{a}", "b^2 %s"), 48),
  age = rep(sample(20:70, 8), each = 6), row.names = rownames(x)
)
aliases <- setNames(paste0("<", 1:18, "> 100%"), colnames(x))
fit <- name_variables(quietly(covclust(x, 3)), aliases)
fit <- name_clusters(fit, c("sum(x)", "$b", "`c"))
scores <- predict(fit, x)
figure_of <- function(...) quietly(ggplot2::autoplot(...))
labels_of <- function(figure, axis = "y") {
  panel <- ggplot2::ggplot_build(figure)$layout$panel_params[[1]]
  as.vector(panel[[axis]]$get_labels())
}

test_that("a profile has z scores, by trait and then by score", {
  figure <- figure_of(fit, x, clusters = "g1", traits = ~drug, samples = sheet)
  cells <- figure$data
  expect_equal(cells$value, scale(x)[cbind(cells$sample, cells$variable)])
  expect_setequal(cells$variable, paste0("g", 1:7))
  expect_identical(cells$variable[nrow(cells)], "g3")
  expect_identical(
    unique(cells$sample),
    rownames(x)[order(as_categories(sheet$drug), scores[, 1])]
  )
  expect_identical(
    labels_of(figure)[1:7], unname(aliases[unique(cells$variable)])
  )
  expect_setequal(labels_of(figure, "x"), sheet$drug)
  expect_refused(figure_of(fit, x, clusters = 1:2), "argument")
})

test_that("many samples are averaged within their groups", {
  groups <- factor(rep(1:2, c(90, 10)))
  values <- cbind(as.double(groups), 1:100)
  profile <- new_profile(values, 100:1, list(groups), most = 10)
  expect_identical(profile$sizes, rep(c(18L, 2L), each = 5))
  expect_equal(unname(profile$values[, 1]), rep(1:2, each = 5))
  expect_equal(sum(profile$values[, 2] * profile$sizes), 5050)
})

test_that("a point of the scores is a unit's mean, joined to its pair", {
  rows <- figure_of(
    fit, x, "scores", 2, ~drug,
    samples = sheet, unit = ~donor
  )$data
  means <- tapply(scores[, 2], sheet[c("donor", "drug")], mean)
  expect_equal(rows$score, means[cbind(paste(rows$unit), paste(rows$trait))])
  expect_identical(nrow(rows), 16L)
  expect_same_partition(rows$line, rows$unit)
  plain <- figure_of(fit, x, "scores", 2, ~ age + drug, samples = sheet)$data
  expect_equal(plain$x, sheet$age)
  expect_equal(plain$score, unname(scores[, 2]))
  expect_null(plain$line)
})

test_that("a trait's colour is the limit of its interval nearer to 0", {
  trait <- scores[, 1] + rnorm(48)
  tests <- associate_traits(fit, x, data.frame(trait))
  cells <- figure_of(tests)$data
  expect_equal(cells$value, tests$correlation)
  limit <- cor.test(trait, scores[, 1])$conf.int[1]
  expect_equal(cells$shade[1], limit, tolerance = 0.05)
  expect_true(all(cells$shade[tests$p_value > 0.05] == 0))
  few <- associate_traits(fit, x, ~age, samples = sheet, unit = ~donor)
  expect_identical(labels_of(figure_of(few), "x"), "age (6 df)")
})

test_that("the dots of an enrichment are its significant pairs", {
  withr::local_pdf(NULL)
  sets <- list("a{" = 1:6, copy = 1:6, b = 8:13, none = c(1, 8, 14))
  found <- enrich_clusters(fit, lapply(sets, \(j) paste0("g", j)))
  rows <- plot(found)$data
  expect_setequal(paste(rows$set), c("a{", "b"))
  same <- match(paste(rows$cluster, rows$set), paste(found$cluster, found$set))
  expect_equal(rows$evidence, -log10(found$p_adjusted[same]))
  expect_equal(figure_of(found, clusters = "$b")$data$fold, 3)
})

test_that("the hubs' lines are their correlations", {
  withr::local_pdf(NULL)
  figure <- plot(cluster_network(fit, x), n = 9)
  nodes <- figure$data
  edges <- figure$layers[[1]]$data
  expect_setequal(nodes$name, hub_variables(fit, 3)$variable)
  expect_identical(nodes$label, unname(aliases[nodes$name]))
  expect_equal(edges$correlation, cor(x)[cbind(edges$from, edges$to)])
  expect_equal(edges$x_to, nodes$x[match(edges$to, nodes$name)])
})

test_that("dates are shown as years", {
  days <- data.frame(day = as.Date("2020-01-01") + 10 * 0:47)
  rows <- figure_of(fit, x, "scores", 1, days)$data
  expect_equal(range(rows$x) - 2020, c(0, 470 / 365.25), tolerance = 0.01)
})
