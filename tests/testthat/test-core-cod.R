test_that("COD distances and mismatches follow their formulas", {
  set.seed(2)
  for (p in c(3, 4, 8, 9, 23, 24, 25, 49)) {
    x <- t(t(gaussian_matrix(30, p)) * runif(p, 0.5, 3))
    y <- gaussian_matrix(20, p)
    for (scaled in c(TRUE, FALSE)) {
      distances <- reference_cod(cov(x), scaled)
      mismatches <- over_pairs(p, function(a, b) {
        max(abs(
          reference_delta(cov(y), a, b, scaled) -
            reference_delta(cov(x), a, b, scaled)
        ))
      })
      with_each_kernel(function(runtime) {
        train <- standardize(x, runtime)
        test <- standardize(y, runtime)
        expect_equal(c(core_cod_distances(train, scaled, runtime)), distances)
        expect_equal(
          c(core_cod_mismatches(train, test, scaled, runtime)), mismatches
        )
      })
    }
  }
})

test_that("the greedy partition is the paper's algorithm", {
  set.seed(4)
  alpha <- c(0, 0.05, 0.15, 0.3, 2)
  for (rule in c("or", "and")) {
    for (i in 1:10) {
      d <- dist(matrix(runif(60), 30))
      found <- core_greedy_partitions(d, alpha, rule == "and", new_runtime())
      for (j in seq_along(alpha)) {
        expect_same_partition(found[, j], reference_greedy(d, alpha[j], rule))
      }
    }
  }
})

test_that("both held-out criteria follow their formulas", {
  set.seed(5)
  runtime <- new_runtime()
  p <- 14
  partitions <- cbind(1L, 1:p, rep(1:2, 7), c(1:10, 1L, 1L, 2L, 3L))
  # With 6 samples, some partitions have more clusters than samples.
  for (n in c(6, 40)) {
    x <- t(t(gaussian_matrix(n, p)) * runif(p, 1, 2))
    y <- gaussian_matrix(n + 1, p)
    train <- as_moments(standardize(x, runtime), runtime)
    test <- standardize(y, runtime)
    expect_equal(
      core_block_losses(train, test, partitions, runtime),
      apply(partitions, 2, reference_block_loss, train = cov(x), test = cov(y))
    )
    expect_equal(
      core_criterion_h(
        core_cod_distances(train, TRUE, runtime),
        core_cod_mismatches(train, test, TRUE, runtime), partitions, runtime
      ),
      apply(partitions, 2, function(g) reference_h(cov(x), cov(y), g, TRUE))
    )
  }
})
