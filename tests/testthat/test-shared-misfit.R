notes_misfit <- function(fit) any(grepl("do not follow", fit$notes))

unequal_data <- function(n = 600, signs = 1) {
  labels <- rep(1:4, each = 10)
  loadings <- runif(40, 0.4, 1.2) * signs
  x <- scale_columns(gaussian_matrix(n, 4)[, labels], loadings)
  list(x = x + 0.7 * gaussian_matrix(n, 40), labels = labels)
}

test_that("the misfit of equal loadings follows its formula", {
  set.seed(1)
  x <- gaussian_matrix(50, 7)
  labels <- c(1, 1, 1, 2, 2, 3, 2)
  squares <- unlist(lapply(1:2, function(k) {
    members <- which(labels == k)
    members <- members[order(apply(x[, members], 2, var))]
    lapply(1:2, function(i) {
      pair <- members[i + 0:1]
      cor(x[, pair[1]] - x[, pair[2]], x[, -pair])^2
    })
  }))
  expect_equal(
    equal_misfit(cov(x), labels, 49),
    49 * mean(squares) / (1.1 + 3 * sqrt(3 * mean(cor(x)^2) / 4))
  )
})

test_that("loadings that are equal already gain nothing by being free", {
  set.seed(2)
  s <- cov(block_data(60)$x)
  labels <- rep(1:3, 7:5)
  equal <- list(labels = labels, weights = 0.3 / sqrt(diag(s)))
  expect_equal(
    free_loadings_bic(s, equal, 59, identity, new_runtime()),
    core_block_model_bic(s, labels, 59, new_runtime()) + 15
  )
})

test_that("unequal or opposed loadings draw a note from every estimator", {
  set.seed(3)
  for (signs in list(1, c(-1, 1))) {
    x <- unequal_data(signs = signs)$x
    for (estimate in list(cod, pecok, corrected_spectral)) {
      expect_true(notes_misfit(suppressWarnings(quietly(estimate(x)))))
    }
    expect_message(pecok(as_covariance(cov(x), 600), 4), "`covclust\\(\\)`")
  }
})

test_that("the model passes where it holds, whatever the estimator found", {
  set.seed(4)
  for (design in c("M1", "M2", "M1S", "M1P")) {
    x <- simulate_blocks(100, design = design)$x
    expect_false(notes_misfit(quietly(cod(x))))
    expect_false(notes_misfit(quietly(corrected_spectral(x, 3))))
  }
  many <- simulate_blocks(400, 700, 70)$x
  expect_false(notes_misfit(quietly(cod(many))))
  heavy <- simulate_blocks(500, 100, 5)$x / sqrt(rchisq(500, 3))
  expect_false(notes_misfit(quietly(cod(heavy))))
})

test_that("without the model, `k` is the search's unless a rule is named", {
  set.seed(5)
  data <- unequal_data(3000)
  for (estimate in list(pecok, corrected_spectral)) {
    fit <- quietly(estimate(data$x))
    expect_equal(fit$k, 4)
    expect_equal(fit$tuning$k[fit$tuning$chosen], 4)
    expect_match(fit$chosen_by, "covclust")
    named <- suppressWarnings(quietly(estimate(data$x, criterion = "loss")))
    expect_match(named$chosen_by, "block-average loss")
  }
  expect_equal(quietly(pecok(as_covariance(cov(data$x), 3000)))$k, 4)
})

test_that("a choice at the end of the candidates has a note", {
  set.seed(6)
  x <- simulate_blocks(300, 60, 6)$x
  for (estimate in list(cod, pecok)) {
    expect_match(
      suppressWarnings(quietly(estimate(x, k = 2:4)))$notes, "the most that",
      all = FALSE
    )
  }
  expect_message(pecok(x, 8:10), "the fewest that")
  array <- simulate_array(60, "small")$x
  expect_message(cod_array(array, list(2:3, NA), "published"), "the most that")
})

test_that("each mean cluster of a nested array has a choice of its own", {
  set.seed(1)
  x <- simulate_array(45, "nested")$x
  alpha <- list(c(0.1, 0.3), c(0.1, 0.3))
  expect_silent(fit <- quietly(
    cod_array(x, method = "published", nested = TRUE, alpha = alpha, splits = 2)
  ))
  expect_gt(sum(fit$modes[[1]]$tuning$chosen), 1)
  expect_match(fit$notes, "that any candidate gave", all = FALSE)
})
