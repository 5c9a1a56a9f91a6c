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
