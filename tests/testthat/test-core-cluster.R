test_that("the pairwise kernel joins its blocks of columns correctly", {
  set.seed(3)
  p <- 601
  x <- gaussian_matrix(15, p)
  y <- gaussian_matrix(15, p)
  s <- list(cov(x), cov(y))
  pairs <- rbind(t(replicate(200, sample(p, 2))), c(1, p), c(p - 1, p))
  delta <- function(pair, i) reference_delta(s[[i]], pair[1], pair[2], TRUE)
  with_each_kernel(function(runtime) {
    train <- standardize(x, runtime)
    test <- standardize(y, runtime)
    expect_equal(
      as.matrix(core_cod_distances(train, TRUE, runtime))[pairs],
      apply(pairs, 1, function(pair) max(abs(delta(pair, 1))))
    )
    expect_equal(
      as.matrix(core_cod_mismatches(train, test, TRUE, runtime))[pairs],
      apply(pairs, 1, function(pair) max(abs(delta(pair, 2) - delta(pair, 1))))
    )
  })
})

test_that("the core's trees are those of hclust()", {
  set.seed(12)
  for (method in c("single", "complete", "average", "ward.D")) {
    for (p in c(2, 3, 10, 150)) {
      distances <- dist(gaussian_matrix(p, 3))
      expect_equal(
        core_build_tree(distances, method, new_runtime()),
        hclust(distances, method)[c("merge", "height", "order")]
      )
    }
    groups <- sample(rep(1:4, 5))
    tied <- core_build_tree(dist(diag(4)[groups, ]), method, new_runtime())
    expect_false(is.unsorted(tied$height))
    expect_same_partition(cutree(tied, 4), groups)
  }
})

test_that("large trees are whole hclust objects", {
  set.seed(13)
  distances <- dist(runif(3001))
  tree <- build_tree(distances, "complete", new_runtime())
  expect_s3_class(tree, "hclust")
  expect_identical(cutree(tree, 7), cutree(hclust(distances), 7))
})

test_that("every kernel finds the exact neighbours, at any shape", {
  set.seed(21)
  for (shape in list(c(1, 5), c(7, 3), c(33, 17), c(300, 250), c(9, 700))) {
    x <- t(unit_rows(gaussian_matrix(shape[2], shape[1])))
    for (signed in c(TRUE, FALSE)) {
      sizes <- pmax(crossprod(x), -signed * crossprod(x), 0)
      diag(sizes) <- 0
      expected <- apply(rbind(sizes, 0, 0), 2, sort, decreasing = TRUE)[1:4, ]
      with_each_kernel(function(runtime) {
        found <- core_exact_neighbours(x, 4L, signed, runtime)
        expect_equal(found$sizes, expected)
        listed <- found$variables > 0
        pairs <- cbind(found$variables[listed], col(listed)[listed])
        expect_equal(sizes[pairs], found$sizes[listed])
      })
    }
  }
})

test_that("eight bits lose no neighbour, even of spiky vectors", {
  set.seed(22)
  x <- t(unit_rows(matrix(rt(3000 * 60, 1.5), 3000)))
  sizes <- abs(crossprod(x)) - diag(3000)
  expected <- apply(sizes, 2, sort, decreasing = TRUE)[1:8, ]
  found <- core_exact_neighbours(x, 8L, TRUE, new_runtime())
  expect_gt(mean(abs(found$sizes - expected) < 1e-12), 0.995)
  expect_lt(max(expected - found$sizes), 0.005)
})

test_that("neighbours that differ by less than the rounding keep their order", {
  angles <- c(0, 0.5 + 1e-8 * c(3, 1, 2), 2)
  x <- rbind(cos(angles), sin(angles))
  found <- core_exact_neighbours(x, 2L, TRUE, new_runtime())
  expect_identical(found$variables[, 1], c(3L, 4L))
})

test_that("modularity is maximised, as trying every partition shows", {
  set.seed(20)
  partitions <- matrix(1L)
  for (item in 2:7) {
    choices <- apply(partitions, 1, max) + 1L
    partitions <- cbind(
      partitions[rep(seq_along(choices), choices), , drop = FALSE],
      sequence(choices)
    )
  }
  is_best <- function(resolution) {
    weights <- abs(cor(gaussian_matrix(6, 7))) - diag(7)
    found <- core_maximize_modularity(weights, resolution, new_runtime())
    all <-
      apply(partitions, 1, \(g) reference_modularity(weights, g, resolution))
    reference_modularity(weights, found, resolution) > max(all) - 1e-12
  }
  expect_rate(sapply(c(0.8, 1.25, 2), is_best), 0.85, draws = 100)
  nothing <- core_maximize_modularity(matrix(0, 3, 3), 1, new_runtime())
  expect_identical(nothing, 1:3)
})

test_that("modularity on a large graph is as high as igraph's", {
  skip_if_not_installed("igraph", "1.3.0")
  set.seed(21)
  ratios <- replicate(5, {
    weights <- abs(cor(factor_data(30, rep(15, 10))$x)) - diag(150)
    found <- core_maximize_modularity(weights, 1.25, new_runtime(2))
    alone <- core_maximize_modularity(weights, 1.25, new_runtime(1))
    expect_identical(alone, found)
    graph <- igraph::graph_from_adjacency_matrix(weights, "upper", TRUE, FALSE)
    theirs <- igraph::cluster_leiden(graph, "modularity", NULL, 1.25)$membership
    reference_modularity(weights, found, 1.25) /
      reference_modularity(weights, theirs, 1.25)
  })
  expect_gt(mean(ratios), 0.995)
})
