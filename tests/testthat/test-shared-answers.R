test_that("scales that a tendency to agree has split are named, and mended", {
  set.seed(1)
  data <- factor_data(600, rep(8, 5), rho = 0, loadings = c(0.5, 0.7))
  keyed <- scale_columns(data$x, sign(data$loadings) * c(1, -1))
  answers <- function(x) replace(x, TRUE, findInterval(x, -2:1 + 0.5))
  expect_no_match(notes_of(answers(keyed)), "response style")
  x <- answers(keyed + rnorm(600, sd = 0.5))
  expect_match(notes_of(x), "response style")
  expect_same_partition(quietly(covclust(x, adjust = rowMeans(x))), data$labels)
})

test_that("ordinal answers are advised only if items cluster by difficulty", {
  set.seed(2)
  cuts <- rep(c(-1.3, 1.3), each = 20000)
  z <- 2 * rnorm(2000) + gaussian_matrix(2000, 20)
  expect_match(notes_of(z / sqrt(5) > cuts), "ordinal")
  z <- factor_data(2000, c(10, 10))$x[, c(rbind(1:10, 11:20))]
  expect_no_match(notes_of(z > cuts), "ordinal")
})
