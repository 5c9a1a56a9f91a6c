set.seed(1)
x <- module_data()$x
fits <- list(covclust(x), quietly(love(x)))

test_that("the table of levels describes the fit at each", {
  for (fit in fits) {
    table <- cluster_levels(fit)
    levels <- all_levels(fit)
    expect_true(nrow(table) %in% 2:3)
    expect_true(all(diff(table$k) > 0))
    expect_identical(table$k, sapply(levels, `[[`, "k"))
    expect_equal(table$assigned, sapply(levels, function(f) mean(f$labels > 0)))
    expect_identical(levels[[which(table$default)]], fit)
    expect_identical(at_level(levels[[1]], "fine"), levels[[nrow(table)]])
    expect_identical(at_level(at_level(fit, "broad"), "default"), fit)
    expect_output(print(fit), "clusters +median size +assigned")
  }
})

test_that("every method and finding works on every level", {
  withr::local_pdf(NULL)
  for (fit in unlist(lapply(fits, all_levels), recursive = FALSE)) {
    expect_identical(dim(coef(fit)), c(600L, fit$k))
    expect_identical(dim(predict(fit, x)), c(120L, fit$k))
    expect_equal(diag(fitted(fit)), apply(x, 2, var), tolerance = 0.05)
    expect_equal(nrow(associate_traits(fit, x, 1:120)), fit$k)
    expect_equal(nrow(cluster_preservation(fit, x, 2)), fit$k)
    expect_equal(nrow(cluster_stability(fit, x, 1)), fit$k)
    expect_length(as.hclust(fit)$order, fit$k)
    expect_length(setdiff(unlist(cluster_sets(fit)), plot(fit)$order), 0)
    flows <- plot(fit, type = "levels")
    expect_equal(sum(flows$variables), 600 * (level_count(fit) - 1))
  }
})

test_that("a fit with one level answers to every name", {
  old <- lapply(readRDS(test_path("fixtures", "fits-1.rds")), `[[`, "fit")
  for (fit in c(old, list(covclust(x, 3)))) {
    expect_identical(unique(cluster_levels(fit)$level), 1L)
    for (level in list("broad", "middle", "fine", 1)) {
      expect_identical(at_level(fit, level), fit)
    }
    expect_refused(at_level(fit, 2), "argument", "level")
  }
})

test_that("`min_size` unassigns the members of smaller clusters", {
  set.seed(2)
  data <- factor_data(500, c(12, 8, 4))
  for (estimator in list(covclust, love)) {
    fit <- quietly(estimator(data$x, min_size = 5))
    expect_identical(unname(fit$labels), data$labels * (data$labels < 3))
    expect_message(estimator(data$x, min_size = 13), "No cluster has")
    sizes <- cluster_levels(quietly(estimator(x, min_size = 6)))$min_size
    expect_gte(min(sizes), 6)
  }
})

test_that("related clusters are neighbours in the tree and the heatmap", {
  withr::local_pdf(NULL)
  set.seed(3)
  data <- layered_data()
  shuffled <- sample(72)
  fit <- at_level(covclust(data$x[, shuffled]), "fine")
  domains <- cutree(as.hclust(fit), 3)[fit$labels]
  expect_same_partition(unname(domains), data$domain[shuffled])
  drawn <- match(plot(fit)$order, colnames(data$x))
  expect_length(rle(data$domain[drawn])$values, 3)
})

test_that("each cluster names its parent at the level above", {
  set.seed(4)
  fit <- quietly(covclust(layered_data()$x))
  broad <- at_level(fit, "broad")
  fine <- at_level(fit, "fine")
  parents <- summary(fine)$clusters$parent
  expect_identical(parents[fine$labels], unname(broad$labels))
  expect_true(all(is.na(summary(broad)$clusters$parent)))
})

test_that("`level` gives that level of the whole fit", {
  set.seed(5)
  graph <- block_graph(rep(1:4, each = 20), 0.6, 0.05)
  calls <- list(
    function(...) covclust(x, ...), function(...) quietly(love(x, ...)),
    function(...) fit_graph(graph, ...), function(...) covclust(x, 3, ...)
  )
  for (call in calls) {
    whole <- call()
    for (level in level_names) {
      expected <- at_level(whole, level)
      expected$settings$level <- level
      asked <- call(level = level)
      if (isTRUE(asked$only_fine)) {
        expect_identical(cluster_levels(asked)$name, "fine")
        expect_refused(at_level(asked, "broad"), "argument", "only its fine")
        same <- setdiff(names(asked), c("only_fine", "tuning"))
        asked <- unclass(asked)[same]
        expected <- unclass(expected)[same]
      }
      expect_identical(asked, expected)
    }
    expect_refused(call(level = "coarse"), "argument", "level")
  }
})

test_that("refits keep the name of the level", {
  refitted <- function(fit) {
    data <- resampling_data(fit, x, list(), new_runtime())
    refit_rows(1:90, data, refit_plan(fit, data, 0.75), 2)$labels
  }
  part <- covclust(x[1:90, ])
  for (level in level_names) {
    expected <- at_level(part, level)$labels
    expect_identical(refitted(at_level(fits[[1]], level)), expected)
    asked <- covclust(x, level = "broad")
    expect_identical(refitted(at_level(asked, level)), expected)
  }
  r <- kronecker(diag(3), matrix(0.5, 4, 4)) + diag(0.5, 12)
  name <- function(...) shown_name(covclust(as_covariance(r, 500), ...))
  expect_identical(c(name(), name(level = "fine")), c("default", "fine"))
})

test_that("numbers that are mostly alike are packed, and come back the same", {
  some <- c(3, 40)
  for (x in list(
    replace(integer(50), some, 2L), replace(rep(1, 50), some, 0.5),
    matrix(replace(numeric(50), some, -1), 10, dimnames = list(letters[1:10]))
  )) {
    expect_length(pack_values(x)$values, 2)
    expect_identical(unpack_values(pack_values(x)), x)
  }
  expect_identical(pack_values(c(0, 0, 0, NA)), c(0, 0, 0, NA))
})
