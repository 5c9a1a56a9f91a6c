set.seed(1)
labels <- rep(1:3, each = 40)
graph <- Matrix::bdiag(
  c(list(block_graph(labels, 0.4, 0.02)), rep(list(1 - diag(3)), 4))
)
truth <- c(labels, rep(4:7, each = 3))

test_that("components are those that paths join", {
  expect_identical(
    core_components(matrix_values(graph, "x"), new_runtime()),
    rep(1:5, c(120, 3, 3, 3, 3))
  )
})

test_that("no community spans components, unless `k` forces it", {
  expect_same_partition(fit_graph(graph), truth)
  expect_same_partition(fit_graph(graph, 7), truth)
  expect_same_partition(fit_graph(graph, 5), pmax(truth, 3))
  expect_identical(fit_graph(graph, 3)$k, 3L)
})

test_that("`min_size` unassigns small communities, and the methods work", {
  withr::local_pdf(NULL)
  fit <- fit_graph(graph, min_size = 4)
  expect_same_partition(fit, truth * (truth < 4))
  expect_identical(dim(coef(fit)), c(132L, 3L))
  expect_equal(sum(fitted(fit)[121:132, ]), 0)
  expect_output(print(summary(fit)), "12 unassigned")
  expect_no_error(plot(fit, graph))
  expect_message(none <- fit_graph(graph, min_size = 99), "No community has")
  expect_output(print(none), "0 communities")
})
