set.seed(1)
data <- simulate_pabm(150, 3, omega = 0.7)
a <- as.matrix(data$x)
methods <- c("refined", "published")

test_that("the local search ends where no single move gains", {
  set.seed(2)
  small <- read_network(block_graph(rep(1:3, 12), 0.5, 0.25), TRUE)$graph
  weighted <- small
  weighted@x <- runif(length(small@x), 0.2, 2)
  for (graph in list(small, (weighted + Matrix::t(weighted)) / 2)) {
    for (shared in c(TRUE, FALSE)) {
      start <- sample(rep(1:3, 12))
      labels <- c(
        core_move_nodes(graph, start, shared, 200L, new_runtime())$labels
      )
      prior <- core_block_counts(graph, labels, shared)$pseudo_counts
      objective <- function(g) {
        reference_objective(as.matrix(graph), g, shared, prior)
      }
      movable <- which(tabulate(labels)[labels] > 1)
      moved <- outer(
        movable, 1:3, Vectorize(function(i, k) objective(replace(labels, i, k)))
      )
      expect_lt(max(moved), objective(labels) + 1e-6)
      expect_identical(
        objective(labels) > objective(start), !identical(labels, start)
      )
    }
  }
})

test_that("a move's gain is the rise in the objective", {
  labels <- replace(data$labels, 150, 4L)
  prior <- core_block_counts(data$x, labels, FALSE)$pseudo_counts
  objective <- function(g) reference_objective(a, g, FALSE, prior)
  moved <- Vectorize(function(i, k) objective(replace(labels, i, k)))
  gains <- core_move_gains(data$x, labels, new_runtime())
  expect_equal(gains[1:10, ], outer(1:10, 1:4, moved) - objective(labels))
  expect_equal(gains[150, ], c(-Inf, -Inf, -Inf, 0))
})

test_that("the sampler draws from the model's conditional distributions", {
  set.seed(8)
  labels <- rep(1:3, c(10, 12, 14))
  graph <- block_graph(labels, 0.8, 0.3, runif(108, 0.4, 1))
  chain <- c(
    chain_start(graph, labels),
    learning_sweeps = 2L, counted_sweeps = 3L
  )
  allowed <- 1 * (outer(labels, 1:3, "==") | runif(108) < 0.7)
  expect_equal(
    core_community_posterior(graph, chain, allowed, new_runtime()),
    reference_posterior(as.matrix(graph), chain, allowed)
  )
})

test_that("settling doubts lowers the error", {
  set.seed(9)
  runtime <- new_runtime()
  errors <- replicate(5, {
    data <- simulate_pabm(420, 6, omega = 0.5)
    searched <- best_search(data$x, cbind(data$labels), 30L, runtime)$labels
    settled <- settle_doubts(data$x, searched, runtime)
    c(error_rate(searched, data$labels), error_rate(settled, data$labels))
  })
  expect_lt(mean(errors[2, ]), 0.9 * mean(errors[1, ]))
})

test_that("the settled communities do not depend on the order of the nodes", {
  set.seed(9)
  for (draw in 1:5) {
    x <- simulate_pabm(420, 6, omega = 0.5)$x
    shuffle <- sample(420)
    expect_same_partition(
      unname(fit_graph(x[shuffle, shuffle])$labels),
      unname(fit_graph(x)$labels)[shuffle]
    )
  }
})

test_that("the score is the negative binomial likelihood at its best shape", {
  z <- outer(data$labels, 1:3, "==")
  d <- a %*% z
  m <- t(z) %*% d
  best <- optimize(function(size) {
    sum(
      dnbinom(d, size, mu = (m / colSums(z))[data$labels, ], log = TRUE) +
        lfactorial(d)
    )
  }, c(0.1, 100), maximum = TRUE)$objective
  expect_equal(
    core_move_nodes(data$x, data$labels, FALSE, 0L, new_runtime())$scores,
    best - sum(m * log(m)) / 2 + sum(lfactorial(colSums(z))) +
      lgamma(3) - lgamma(153),
    tolerance = 1e-5
  )
})

test_that("the pursuit adds the column that lowers the residual most", {
  columns <- scale_columns(a, 1 / sqrt(colSums(a)))
  gram <- column_gram(data$x, new_runtime())
  expect_equal(gram, crossprod(columns))
  found <- core_matching_pursuit(gram, 3, new_runtime())
  for (j in c(1, 77, 150)) {
    regress <- function(items) {
      lm.fit(columns[, items, drop = FALSE], columns[, j])
    }
    items <- integer()
    for (step in 1:3) {
      others <- setdiff(1:150, c(j, items))
      errors <- vapply(
        others, function(i) sum(regress(c(items, i))$residuals^2), 0
      )
      items <- c(items, others[which.min(errors)])
    }
    expect_equal(found$items[, j], items)
    expect_equal(found$coefficients[, j], unname(regress(items)$coefficients))
  }
})

test_that("the embeddings span what full decompositions give", {
  runtime <- new_runtime()
  projector <- function(x) tcrossprod(qr.Q(qr(x)))
  normalized <- function(a, extra) a / sqrt(tcrossprod(rowSums(a) + extra))
  expect_equal(
    projector(core_graph_embedding(data$x, 3, FALSE, runtime)),
    projector(eigen(normalized(a, 0))$vectors[, 1:3]),
    tolerance = 1e-3
  )
  points <- core_graph_embedding(data$x, 3, TRUE, runtime)
  expect_equal(
    projector(points), projector(svd(normalized(a, mean(rowSums(a))))$u[, 1:3]),
    tolerance = 0.05
  )
})

test_that("the published estimators and penalty are the paper's", {
  fit <- fit_graph(a, 3, "published")
  average <- fit_graph(a, 3, "published", popularity = "average")
  rank_one <- means <- 0 * a
  for (rows in split(1:150, fit$labels)) {
    for (columns in split(1:150, fit$labels)) {
      block <- a[rows, columns]
      parts <- svd(block, 1, 1)
      rank_one[rows, columns] <- pmin(
        parts$d[1] * tcrossprod(parts$u, parts$v), 1
      )
      means[rows, columns] <- pmin(
        outer(rowSums(block), colSums(block)) / sum(block), 1
      )
    }
  }
  hollow <- function(x) x - diag(diag(x))
  expect_equal(unname(fitted(fit)), hollow(rank_one), tolerance = 1e-6)
  expect_equal(unname(fitted(average)), hollow(means))
  expect_equal(
    penalized_error(data$x, unname(fit$labels), new_runtime()),
    sum((rank_one - a)^2) + mean(a) * 150 * 3 * sqrt(log(150) * log(3)^3)
  )
})

test_that("the refined method beats the published one on its own design", {
  set.seed(3)
  errors <- replicate(3, {
    data <- simulate_pabm(420, 4, omega = 0.7)
    towards <- data$popularity[, data$labels]
    fits <- list(pabm(data$x), pabm(data$x, method = "published", k = 2:6))
    expect_equal(c(fits[[1]]$k, fits[[2]]$k), c(4, 4))
    vapply(fits, function(fit) {
      c(
        error_rate(fit, data$labels),
        mean((fitted(fit) - towards * t(towards))^2)
      )
    }, numeric(2))
  })
  errors <- apply(errors, 1:2, mean)
  expect_lt(errors[1, 1], errors[1, 2] / 5)
  expect_lt(errors[2, 1], errors[2, 2])
})

test_that("sparse block models are recovered, and random graphs left whole", {
  set.seed(4)
  labels <- rep(1:3, 600)
  for (popularity in list(1, runif(1800, 0.4, 1.6))) {
    fit <- quietly(pabm(block_graph(labels, 0.024, 0.004, popularity)))
    expect_equal(fit$k, 3)
    expect_lt(error_rate(fit, labels), 0.05)
  }
  for (rate in c(0.03, 0.3)) {
    graph <- block_graph(rep(1, 300), rate, 0)
    expect_match(
      capture_messages(fit <- pabm(graph)), "No communities",
      all = FALSE
    )
    expect_equal(fit$k, 1)
  }
})

test_that("a similarity graph keeps its subspace clustering", {
  set.seed(5)
  labels <- rep(1:3, each = 70)
  distances <- as.matrix(dist(3 * diag(3)[labels, ] + gaussian_matrix(210, 3)))
  near <- apply(distances, 1, rank) <= 30
  diag(near) <- FALSE
  expect_message(fit <- pabm(near | t(near), 3), "subspace clustering")
  expect_lt(error_rate(fit, labels), 0.1)
  expect_match(summary(fit)$model, "published subspace")
})

test_that("weights are used unless ignored, and their scale plays no part", {
  set.seed(6)
  labels <- rep(1:2, 40)
  weights <- (1 + 3 * outer(labels, labels, "==")) * runif(6400)
  weights <- (weights + t(weights)) * as.matrix(block_graph(rep(1, 80), 0.6, 0))
  for (method in methods) {
    fit <- quietly(fit_graph(weights, 2, method))
    expect_lt(error_rate(fit, labels), 0.05)
    for (scale in c(1e-150, 1e150)) {
      expect_equal(quietly(fit_graph(weights * scale, 2, method)), fit)
    }
    expect_identical(
      coef(fit_graph(weights, 2, method, weighted = FALSE)),
      coef(fit_graph(weights > 0, 2, method))
    )
    expect_true(all(fitted(fit) >= 0 & fitted(fit) <= 1))
  }
})

test_that("every form of a network gives the same fit", {
  skip_if_not_installed("igraph")
  ids <- 1e5 * (1:150)
  dimnames(a) <- rep(list(sprintf("%.0f", ids)), 2)
  ends <- which(a > 0 & upper.tri(a), arr.ind = TRUE)
  edges <- data.frame(from = ids[ends[, 1]], to = ids[ends[, 2]])
  graph <- igraph::graph_from_adjacency_matrix(a, "undirected")
  for (method in methods) {
    fit <- function(x, ...) coef(fit_graph(x, 3, method, ...))
    expected <- fit(a, threads = 1)
    same <- list(
      a > 0, Matrix::Matrix(a, sparse = TRUE), a[, 150:1], as.data.frame(a),
      edges, graph
    )
    for (x in same) expect_identical(expect_silent(fit(x)), expected)
    repaired <- list(
      directed = a * upper.tri(a),
      directed = igraph::graph_from_adjacency_matrix(a, "directed"),
      loop = a + diag(150),
      repeated = rbind(edges, setNames(edges[2:1], names(edges)))
    )
    for (i in seq_along(repaired)) {
      expect_message(found <- fit(repaired[[i]]), names(repaired)[i])
      expect_identical(found, expected)
    }
  }
  named <- data.frame(lapply(edges, function(id) sprintf("%.0f", id)))
  expect_same_partition(fit_graph(named, 3), fit_graph(a, 3))
  communities <- as_communities(fit_graph(graph, 3))
  expect_equal(
    c(igraph::sizes(communities)), tabulate(fit_graph(a, 3)$labels),
    ignore_attr = TRUE
  )
  expect_equal(
    igraph::modularity(communities),
    igraph::modularity(graph, igraph::membership(communities))
  )
})

test_that("odd graphs get a right answer or a clear error", {
  star <- data.frame(from = "hub", to = letters)
  expect_same_partition(quietly(pabm(star)), c(1, rep(2, 26)))
  cliques <- kronecker(diag(3), 1 - diag(8))
  for (method in methods) {
    expect_same_partition(
      quietly(pabm(cliques, method = method)), rep(1:3, each = 8)
    )
    expect_equal(quietly(pabm(star, 2, method))$k, 2)
    for (k in 23:24) expect_equal(quietly(pabm(cliques, k, method))$k, k)
    expect_equal(quietly(pabm(1 - diag(2), 1, method))$k, 1)
    expect_message(
      fit <- pabm(rbind(cbind(a, 0), 0), 3, method), "isolated.*V151"
    )
    expect_equal(unname(c(fit$labels[151], fitted(fit)[151, 1])), c(0, 0))
  }
  expect_refused(pabm(matrix(0, 5, 5)), "size", "no edges")
  expect_refused(pabm(star[0, ]), "size", "no edges")
  expect_refused(pabm(cliques, 25), "argument", "at most 24")
  expect_refused(pabm(-cliques), "type", "negative.*V1 -- V2")
  expect_refused(pabm(replace(cliques, 2, NA)), "missing")
  expect_refused(pabm(cbind(star, weight = Inf)), "infinite", "hub -- a")
  expect_refused(pabm(rbind(star, c(NA, "a"))), "missing", "27")
  expect_refused(pabm(a[, -1], two_mode = FALSE), "names", "150 rows and 149")
  expect_refused(pabm(a, clustering = "spectral"), "argument", "published")
})

test_that("the methods agree with each other", {
  fit <- fit_graph(a)
  p <- fitted(fit)
  pairs <- cbind(c(1, 5, 9), c(2, 5, 150))
  expect_equal(predict(fit, pairs), p[pairs])
  expect_equal(predict(fit, data.frame("V1", "V2")), p[1, 2])
  expect_refused(predict(fit, data.frame("V1", "nobody")), "names", "nobody")
  expect_equal(sum(p), sum(a), tolerance = 0.03)
  expect_output(print(fit), "3 communities among 150 nodes")
  expect_lt(
    error_rate(
      fit_graph(a, 3, "published", clustering = "spectral"),
      data$labels
    ), 0.4
  )
  withr::local_pdf(NULL)
  model <- plot(fit)
  expect_equal(model$values, unname(p[model$order, model$order]))
  order <- match(model$order, rownames(p))
  expect_equal(plot(fit, a)$values, a[order, order])
  expect_identical(plot(fit, type = "tuning"), fit$tuning)
  expect_equal(nrow(plot(fit, type = "loadings")), 150)
})

test_that("simulated edges have the stated probabilities", {
  set.seed(7)
  data <- simulate_pabm(8, 2, "two_level", homophily = 3)
  expect_setequal(
    round(data$popularity, 3), round(c(0.8, 0.2) %o% sqrt(c(0.75, 0.25)), 3)
  )
  counts <- Reduce(
    `+`, replicate(600, draw_graph(data$popularity, data$labels))
  )
  towards <- data$popularity[, data$labels]
  expect_lt(max(abs(counts / 600 - towards * t(towards) * (1 - diag(8)))), 0.08)
  expect_equal(
    sum(simulate_pabm(5000, degree = 10)$x) / 5000, 10,
    tolerance = 0.03
  )
})

test_that("the karate club splits as it did, and igraph can draw that", {
  skip_if_not_installed("igraph")
  club <- igraph::make_graph("Zachary")
  fit <- expect_silent(fit_graph(club, 2))
  expect_same_partition(fit, 1:34 %in% c(1:8, 11:14, 17, 18, 20, 22))
  withr::local_pdf(NULL)
  expect_silent(plot(as_communities(fit), club))
})
