set.seed(1)
traits <- gaussian_matrix(500, 2)
facets <- traits[, rep(1:2, each = 3)] + gaussian_matrix(500, 6)
x <- facets[, rep(1:6, each = 4)] + gaussian_matrix(500, 24)
colnames(x) <- paste0("q", 1:24)
fit <- at_level(covclust(x), "broad")
titles <- c("Mood & <b>", "Sleep")
named <- name_clusters(fit, titles)

test_that("names reach tables, scores and exports, and labels stay numbers", {
  expect_identical(cluster_labels(named), cluster_labels(fit))
  sets <- list(a = colnames(x)[1:12], b = colnames(x)[13:24])
  tables <- list(
    tidy(named), tidy(named, "cluster"), summary(named)$clusters,
    hub_variables(named), associate_traits(named, x, traits[, 1]),
    enrich_clusters(named, sets), item_table(named, x),
    associate_variables(named, x, traits[, 1]),
    cluster_stability(named, x, 2), cluster_preservation(named, x, 10),
    cluster_differences(named, x[1:250, ], x[251:500, ], times = 9),
    tidy(regress_outcome(named, x, traits[, 1] + rnorm(500)))
  )
  for (table in tables) expect_identical(table$name, titles[table$cluster])
  matrices <- list(
    coef(named), predict(named, x), cluster_membership(named, x),
    cluster_correlations(named)
  )
  for (values in matrices) expect_identical(colnames(values), titles)
  expect_named(cluster_sets(named), titles)
  expect_named(scoring_keys(named), titles)
  expect_identical(as.hclust(named)$labels, titles)
  expect_match(as_lavaan(named), "Sleep =~")
  expect_setequal(cluster_network(named)$nodes$cluster_name, titles)
  lines <- readLines(write_gmt(named, withr::local_tempfile()))
  expect_identical(sub("\t.*", "", lines), titles)
  expect_output(print(named), "Mood & <b>", fixed = TRUE)
  withr::local_pdf(NULL)
  expect_identical(plot(named, type = "tree")$labels, titles)
})

test_that("each level keeps names of its own", {
  fine <- at_level(named, "fine")
  expect_null(tidy(fine)$name)
  expect_named(cluster_sets(at_level(fine, "broad")), titles)
  by_hubs <- at_level(name_clusters(fit), "fine")
  hubs <- hub_variables(by_hubs, 2)
  expect_identical(
    by_hubs$cluster_names,
    unname(c(tapply(hubs$variable, hubs$cluster, paste, collapse = "/")))
  )
  expect_identical(at_level(at_level(fit, "fine"), "broad"), fit)
})

test_that("names come from enrichment, aliases or a few given ones", {
  second <- cluster_sets(fit)[[2]]
  found <- enrich_clusters(fit, list(rest = second, few = second[1:2]))
  expect_identical(name_clusters(fit, found)$cluster_names[2], "rest")
  expect_match(name_clusters(fit, found)$cluster_names[1], "^q\\d+/q\\d+$")
  expect_setequal(strsplit(found$members[1], ", ")[[1]], second)
  aliases <- stats::setNames(toupper(colnames(x)), colnames(x))
  expect_match(name_clusters(fit, aliases = aliases)$cluster_names, "^Q")
  expect_identical(
    name_clusters(named, c("2" = "Rest"))$cluster_names, c(titles[1], "Rest")
  )
  expect_refused(name_clusters(fit, "one"), "size", "2 clusters")
  expect_refused(name_clusters(fit, c("a", "a")), "names", "its own")
  expect_refused(name_clusters(fit, c("9" = "a")), "names", "\"9\"")
  expect_refused(
    name_clusters(at_level(fit, "fine"), found), "argument", "level 1"
  )
})

test_that("arrays and networks take names too", {
  cells <- simulate_array(40, "signed")$x
  array <- name_clusters(cod_array(cells), c("a", "b", "c"), mode = 1)
  expect_identical(rownames(predict(array, cells)), c("a", "b", "c"))
  expect_named(cluster_sets(array), c("a", "b", "c"))
  expect_setequal(tidy(array)$name, c("a", "b", "c", cluster_names(4)))
  expect_identical(dim(cluster_correlations(array, mode = 2)), c(4L, 4L))
  network <- name_clusters(pabm(simulate_pabm(60, 2, omega = 0.1)$x, 2))
  expect_named(cluster_sets(network), network$cluster_names)
})

test_that("the factors' correlations are free of the members' noise", {
  r <- cluster_correlations(at_level(fit, "fine"))
  expect_equal(mean(r[r > 0.3 & r < 1]), 0.5, tolerance = 0.08)
})
