local_findings()

test_that("membership is each variable's correlation with each score", {
  gaps <- replace(x, sample(length(x), 50), NA)
  for (estimator in estimators) {
    fit <- quietly(estimator(x))
    expect_equal(cluster_membership(fit, x), cor(x, predict(fit, x)))
  }
  expect_equal(
    cluster_membership(fit, gaps, na = "impute"),
    cor(gaps, predict(fit, gaps, na = "impute"), use = "pairwise"),
    tolerance = 1e-3
  )
  partial <- quietly(cluster_membership(fit, x[, -2]))
  expect_identical(names(which(is.na(partial[, 1]))), "g2")
  expect_refused(cluster_membership(network_fit, x), "unsupported", "network")
})

test_that("membership is that of the adjusted variables", {
  fit <- covclust(x, adjust = traits["site"])
  expect_equal(
    cluster_membership(fit, x, adjust = traits["site"]),
    cor(lm(x ~ traits$site)$residuals, predict(fit, x, adjust = traits["site"]))
  )
})

test_that("a network has observed correlations, and is bounded", {
  network <- cluster_network(fit, x, max_nodes = 9, max_edges = 10)
  expect_identical(tabulate(network$nodes$cluster), c(3L, 3L, 3L))
  expect_setequal(unlist(network$edges[1:2]), network$nodes$name)
  expect_lte(nrow(network$edges), 10)
  expect_equal(network$edges$correlation, cor(x)[as.matrix(network$edges[1:2])])
  model <- cluster_network(fit, clusters = 2)$edges
  expect_equal(model$correlation, cov2cor(fitted(fit))[as.matrix(model[1:2])])
  skip_if_not_installed("igraph")
  graph <- igraph::graph_from_data_frame(network$edges, FALSE, network$nodes)
  expect_equal(igraph::vcount(graph), 9)
})

test_that("each level of a trait has a signed effect, and a plot", {
  withr::local_pdf(NULL)
  result <- associate_traits(fit, x, traits)
  effects <- attr(result, "levels")
  expected <- cor.test(scores[, 2], (traits$site == "c") + 0)
  row <- effects[effects$cluster == 2 & effects$level == "c", ]
  expect_equal(
    c(row$correlation, row$p_value),
    unname(c(expected$estimate, expected$p.value))
  )
  expect_setequal(
    signed_traits(result)$trait,
    c("dose", "sick: TRUE vs FALSE", paste("site:", letters[1:4]))
  )
  drawn <- plot(fit, x, "scores", trait = traits["site"], clusters = 2)
  expect_equal(drawn$score, unname(scores[, 2]))
  expect_equal(nrow(plot(fit, x, "scores", trait = traits["dose"])), 3 * 191)
})
