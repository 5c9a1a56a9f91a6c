# Samples, nodes and modes are matched by name, wherever a user keeps the names.

test_that("sample sheets are matched by IDs of any type, in any column", {
  set.seed(1)
  x <- block_data(60)$x
  rownames(x) <- 1001:1060
  fit <- covclust(x)
  y <- unname(x[, 1])
  expected <- associate_traits(fit, x, data.frame(y))
  sheets <- list(
    data.frame(id = 1001:1060, y), data.frame(y, sample = 1001:1060),
    data.frame(y, name = rownames(x))
  )
  for (sheet in sheets) {
    expect_message(
      found <- associate_traits(fit, x, sheet[sample(60), ]), "by its column"
    )
    expect_equal(found, expected)
  }
  # Row names win over a column that matches fewer samples.
  code <- c(rownames(x)[1:30], paste0("other", 1:30))
  sheet <- data.frame(code, y, row.names = rownames(x))
  found <- quietly(associate_traits(fit, x, sheet))
  expect_equal(found$correlation[found$trait == "y"], expected$correlation)
})

test_that("covariates follow `na`, and numbered batches draw a message", {
  set.seed(2)
  x <- block_data(90)$x
  batch <- factor(rep(1:3, 30))
  expect_message(covclust(x, adjust = as.integer(batch)), "linear trend")
  expect_refused(covclust(x, adjust = as.character(batch)[-1]), "size", "89")
  gaps <- replace(batch, 1:4, NA)
  expect_refused(covclust(x, adjust = gaps), "missing", "omit")
  expect_message(fit <- covclust(x, adjust = gaps, na = "omit"), "4 samples")
  expect_equal(coef(fit), coef(covclust(x[-(1:4), ], adjust = batch[-(1:4)])))
  unused <- data.frame(adjust = batch, other = NA)
  expect_equal(
    predict(fit, x, adjust = unused), predict(fit, x, adjust = batch)
  )
})

test_that("every function that reads new data takes `na`", {
  set.seed(3)
  withr::local_pdf(NULL)
  x <- block_data(80)$x
  fit <- covclust(x)
  gaps <- replace(x, 1, NA)
  calls <- list(
    function(x, ...) plot(fit, x, ...),
    function(x, ...) associate_traits(fit, x, x[, 2], ...),
    function(x, ...) cluster_preservation(fit, x, 5, ...),
    function(x, ...) suppressWarnings(cluster_stability(fit, x, 2, ...))
  )
  for (call in calls) {
    expect_refused(call(gaps), "missing")
    expect_equal(
      withr::with_seed(1, quietly(call(gaps, na = "omit"))),
      withr::with_seed(1, call(x[-1, ]))
    )
  }
  scored <- quietly(augment(fit, gaps, na = "omit"))
  expect_identical(scored$.cluster_1, c(NA, predict(fit, x[-1, ])[, 1]))
  expect_named(augment(fit, augment(fit, x)), names(scored))
  expect_warning(cluster_stability(fit, x[1:40, ], 1), "the fit had 80")
})

test_that("preservation reads only the fit's variables and covariates", {
  set.seed(4)
  x <- block_data(80)$x
  batch <- rep(c("a", "b"), 40)
  frame <- data.frame(x + 3 * (batch == "a"), batch)
  fit <- covclust(frame, adjust = ~batch)
  density <- function(...) cluster_preservation(fit, ..., times = 2)$density
  expected <- density(x, adjust = batch)
  expect_equal(density(cbind(frame, note = "text", age = NA_real_)), expected)
  expect_message(density(x), "`newdata` is not")
})

test_that("edge lists survive a CSV file, and line up with igraph's graphs", {
  skip_if_not_installed("igraph")
  edges <- igraph::as_data_frame(igraph::make_graph("Zachary"))
  fit_edges <- function(x) withr::with_seed(1, quietly(pabm(x, 2)))
  fit <- fit_edges(edges)
  path <- withr::local_tempfile()
  for (names in list(c("from", "to"), c("a", "b"))) {
    write.csv(setNames(edges, names), path)
    expect_identical(fit_edges(read.csv(path)), fit)
  }
  expect_identical(fit_edges(cbind(kind = "friend", edges)), fit)
  graph <- igraph::graph_from_data_frame(edges, FALSE)
  found <- igraph::membership(as_communities(fit, graph))
  expect_equal(igraph::modularity(graph, found), fit$modularity)
  expect_message(as_communities(fit), "`graph`")
})

test_that("modes are matched by name, and the default is the first", {
  set.seed(5)
  x <- simulate_array(30, "small")$x
  dimnames(x) <- list(gene = NULL, tissue = NULL, donor = NULL)
  fit <- cod_array(x)
  turned <- aperm(x, c(2, 1, 3))
  expect_equal(predict(fit, turned), predict(fit, x))
  expect_equal(
    cluster_preservation(fit, turned, 2)$density,
    cluster_preservation(fit, x, 2)$density
  )
  expect_identical(coef(fit, mode = NULL), coef(fit, mode = "gene"))
  expect_refused(compare_loadings(fit, coef(fit)), "argument", "modes")
})

test_that("slips in a trait are named", {
  set.seed(6)
  x <- block_data(60)$x
  test <- function(trait) associate_traits(covclust(x), x, data.frame(trait))
  expect_message(test(rep(c(">89", 61:89), 2)), "30 groups, among them \">89\"")
  expect_message(test(c("Control", rep("control", 29), rep("a", 30))), "Contr")
})
