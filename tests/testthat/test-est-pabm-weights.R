set.seed(1)
labels <- rep(1:4, each = 30)
ends <- t(combn(120, 2))
within <- labels[ends[, 1]] == labels[ends[, 2]]
pairs <- data.frame(from = ends[, 1], to = ends[, 2])
found <- function(edges, ...) unname(quietly(fit_graph(edges, ...))$labels)

test_that("ranks become normal scores, and ties share theirs", {
  expect_equal(normal_ranks(c(9, 1, 5)), qnorm(c(3, 1, 2) / 4))
  expect_equal(normal_ranks(c(9, 1, 1)), qnorm(0.75) * c(1, -0.5, -0.5))
})

test_that("dense flows are judged against the sizes of their ends", {
  expect_rate(draws = 10, least = 0.8, {
    size <- rnorm(120, 0, 2)
    weight <- exp(
      size[ends[, 1]] + size[ends[, 2]] + log(4) * within + rnorm(nrow(pairs))
    )
    kept <- weight > quantile(weight, 0.2)
    ari(found(cbind(pairs, weight)[kept, ]), labels) > 0.8
  })
})

test_that("flows that follow size alone have one community", {
  expect_rate(draws = 10, least = 0.8, {
    size <- rnorm(120)
    weight <- exp(size[ends[, 1]] + size[ends[, 2]] + rnorm(7140, sd = 0.1))
    max(found(cbind(pairs, weight))) == 1
  })
})

test_that("the unit, offset and tail of the weights change nothing", {
  weight <- 5 + 2 * within + rnorm(nrow(pairs))
  fit <- fit_graph(cbind(pairs, weight))
  expect_output(print(fit), "by.their.ranks")
  for (other in list(weight + 100, exp(3 * weight), weight / 1e9)) {
    expect_identical(found(cbind(pairs, weight = other)), unname(fit$labels))
  }
})

test_that("weights alone show the communities of a nearly complete graph", {
  expect_rate(draws = 10, least = 0.8, {
    weight <- 5 + 2 * within + rnorm(nrow(pairs))
    ari(found(cbind(pairs, weight)), labels) > 0.9
  })
  expect_rate(draws = 10, least = 0.8, {
    kept <- runif(nrow(pairs)) < 0.95
    ari(found(cbind(pairs, weight = 1 + within)[kept, ]), labels) > 0.9
  })
})

test_that("weights that ignore the communities are left out", {
  expect_mostly({
    edges <- pairs[runif(nrow(pairs)) < ifelse(within, 0.4, 0.03), ]
    fit <- fit_graph(cbind(edges, weight = rlnorm(nrow(edges), 0, 2)))
    expect_same_partition(fit, labels)
    expect_output(print(fit), "weights.are.left.out")
  })
})

test_that("random graphs have one community, with weights or without", {
  counts <- replicate(10, {
    edges <- pairs[runif(nrow(pairs)) < 0.08, ]
    weighted <- cbind(edges, weight = rlnorm(nrow(edges), 0, 2))
    c(max(found(edges)), max(found(weighted)))
  })
  expect_gte(mean(counts == 1), 0.9)
})

test_that("repeated rows and both directions are added up", {
  times <- 1 + rpois(nrow(pairs), ifelse(within, 4, 0.5))
  expected <- read_network(cbind(pairs, weight = times), TRUE)$graph
  rows <- pairs[rep(seq_along(times), times), ]
  turned <- runif(nrow(rows)) < 0.5
  rows[turned, ] <- rows[turned, 2:1]
  expect_message(network <- read_network(rows, TRUE), "both directions")
  expect_equal(network$graph, expected)
  expect_no_match(
    capture_messages(read_network(pairs[c(1, 1:9), ], TRUE)), "direction"
  )
})

test_that("STRING's score is a weight, and Gephi's Id is none", {
  graph <- function(x) quietly(read_network(x, TRUE))$graph
  score <- runif(nrow(pairs))
  expect_equal(
    graph(cbind(pairs, coexpression = 0, combined_score = score)),
    graph(cbind(pairs, weight = score))
  )
  expect_equal(graph(cbind(pairs, Id = seq_along(score) - 1)), graph(pairs))
})
