edges <- data.frame(
  a = c("a", "b", "c", "d", "e", "a"), b = c("b", "c", "d", "e", "f", "c")
)
neighbours <- function(x, ...) {
  network <- quietly(read_network(x, TRUE, ...))
  graph <- as.matrix(network$graph)
  unname(graph[order(network$variables), order(network$variables)])
}

test_that("rows and columns are matched by name, whatever the shape", {
  expect_message(fit <- pabm(table(edges), 1), "matched by name")
  expect_equal(c(fit$n, fit$edges), c(6, 6))
  expect_identical(neighbours(table(edges)), neighbours(edges))
  more <- rbind(edges, c("a", "g"))
  expect_identical(neighbours(table(more)), neighbours(more))
  a <- neighbours(edges)
  dimnames(a) <- rep(list(paste("node", 1:6)), 2)
  expect_identical(neighbours(data.frame(a)[6:1]), unname(a))
  colnames(a)[2] <- "node 1"
  expect_refused(pabm(a), "names", "cannot be matched")
})

test_that("symmetry does not depend on the scale", {
  a <- Matrix::Matrix(replace(lower.tri(diag(6)) * 1, 7, 1), sparse = TRUE)
  for (scale in c(1, 1e-15, 1e15)) {
    expect_equal(quietly(pabm(a * scale, 1))$edges, 15)
  }
})

test_that("a two-column matrix is an edge list", {
  numbers <- matrix(match(as.matrix(edges), letters), 6)
  expect_identical(neighbours(as.matrix(edges)), neighbours(edges))
  expect_identical(neighbours(numbers), neighbours(edges))
  weighted <- cbind(edges, weight = 1:6)
  expect_identical(neighbours(as.matrix(weighted)), neighbours(weighted))
  expect_refused(pabm(cbind(numbers, 1:6)), "type", "edge list with weights or")
})

test_that("igraph's vertices are found again, or refused", {
  skip_if_not_installed("igraph")
  set.seed(1)
  club <- igraph::make_graph("Zachary")
  for (names in list(rep(letters[1:17], 2), 1e5 * (1:34))) {
    graph <- igraph::set_vertex_attr(club, "name", value = names)
    fit <- quietly(pabm(graph))
    expect_equal(as_communities(fit, graph)$membership, unname(fit$labels))
  }
  part <- igraph::induced_subgraph(graph, 5:30)
  expect_equal(
    as_communities(fit, part)$modularity,
    igraph::modularity(part, fit$labels[5:30])
  )
  expect_refused(
    as_communities(pabm(club), igraph::induced_subgraph(club, 5:30)), "names"
  )
  expect_refused(pabm(club, two_mode = TRUE), "type", "`type`")
})
