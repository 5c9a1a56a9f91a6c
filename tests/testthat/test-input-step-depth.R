test_that("depth and closure make no clusters", {
  set.seed(1)
  cells <-
    Matrix::Matrix(count_data(gaussian_matrix(600, 400), -1, 0), sparse = TRUE)
  for (x in list(count_data(gaussian_matrix(60, 400)), cells)) {
    expect_lte(most_assigned(quietly(covclust(x, transform = "counts"))), 0.02)
  }
  for (p in c(10, 100)) {
    x <- count_data(gaussian_matrix(500, p), 2)
    fit <- quietly(covclust(x / rowSums(x), transform = "clr"))
    expect_lte(most_assigned(fit), 0.02)
  }
})

test_that("modules are found in counts, and predict() repeats the transform", {
  set.seed(2)
  data <- factor_data(300, rep(15, 3), noise = 150, loadings = c(0.8, 0.9))
  for (transform in c("counts", "clr")) {
    for (level in c(1, 5)) {
      x <- count_data(data$x, level)
      fit <- quietly(covclust(x, transform = transform))
      expect_gt(ari(fit, data$labels), 0.85)
      scores <- predict(fit, x)
      expect_equal(colMeans(scores), numeric(fit$k), ignore_attr = TRUE)
      expect_equal(
        predict(fit, x[5, 195:1]), scores[5, , drop = FALSE], ignore_attr = TRUE
      )
      expect_lt(max(abs(cor(scores, log(rowSums(x))))), 0.2)
      sparse <- quietly(
        covclust(Matrix::Matrix(x, sparse = TRUE), transform = transform)
      )
      expect_identical(sparse$labels, fit$labels)
      expect_gt(min(cluster_preservation(fit, x, 50)$z[1:3]), 5)
      expect_gt(mean(cluster_stability(fit, x, 2)$stability[1:3]), 0.6)
    }
  }
})

test_that("sizes are median ratios to the variables' means", {
  x <- outer(c(1, 2, 3), c(10, 20, 30, 40, 50))
  x[1, 1] <- 500
  scaling <-
    new_scaling("counts", 2 * c(10, 20, 30, 40, 50), rep(3, 5), 3, NULL)
  expect_equal(sample_sizes(x, scaling, 1:5, NULL), c(0.5, 1, 1.5))
})

test_that("what cannot be counts is refused", {
  x <- count_data(gaussian_matrix(20, 10))
  expect_refused(covclust(x - 100, transform = "counts"), "type", "negative")
  x[3, ] <- 0
  expect_refused(covclust(x, transform = "clr"), "size", "s3")
})

test_that("variables seen in a sample or two stay unassigned", {
  set.seed(3)
  rare <- matrix(rpois(200 * 600, 1 / 200), 200)
  x <- unname(cbind(factor_data(200, rep(20, 3))$x, rare))
  for (estimator in list(covclust, love)) {
    labels <- at_level(quietly(estimator(x)), "fine")$labels
    expect_gte(mean(labels[1:60] > 0), 0.95)
    expect_lte(mean(labels[-(1:60)] > 0), 0.02)
  }
})

test_that("a panel of the variables is said to have a depth of its own", {
  set.seed(5)
  x <- count_data(factor_data(100, c(30, 15), noise = 200)$x)
  fit <- quietly(covclust(x, transform = "counts"))
  panel <- x[, fit$labels > 0]
  expect_message(predict(fit, panel), "depth")
  expect_message(cluster_membership(fit, panel), "depth")
  expect_silent(predict(fit, x[, -245]))
})
