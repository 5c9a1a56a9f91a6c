test_that("Pearson covariances are R's", {
  set.seed(1)
  x <- cbind(block_data(50)$x, flat = 2)
  expect_equal(as.matrix(covariance(x)), cov(x))
  expect_equal(attr(covariance(x), "n"), 50)
  expect_equal(covariance(x[, 1:2])[1, 2], cov(x[, 1], x[, 2]))
  expect_output(print(covariance(x)), "19 variables, from 50 samples")
})

test_that("Kendall correlations are R's, with ties and zeros", {
  set.seed(2)
  for (n in c(4, 16, 17, 256, 257)) {
    x <- cbind(rnorm(n), seq_len(n) %% 2, sample(n) %/% 3, pmax(rnorm(n), 0))
    x[1:2, 4] <- 0:1
    expected <- sin(pi / 2 * cor(x, method = "kendall"))
    for (values in list(x, Matrix::Matrix(x, sparse = TRUE))) {
      found <- as.matrix(covariance(values, "kendall"))
      expect_equal(unname(found), expected)
    }
  }
})

test_that("as_covariance() takes the usual forms and refuses the rest", {
  s <- Harman74.cor$cov
  expect_identical(as_covariance(Harman74.cor), as_covariance(s, 145))
  expect_identical(as_covariance(as.data.frame(s), 145), as_covariance(s, 145))
  expect_refused(as_covariance(s), "argument", "`n` is needed")
  expect_refused(as_covariance(s, 1.5), "argument", "`n`")
  expect_refused(as_covariance(s[, -1], 145), "size", "square")
  expect_refused(as_covariance(replace(s, 2, NA), 145), "missing", "Cubes")
  expect_refused(as_covariance(replace(s, 2, 0), 145), "type", "symmetric")
  expect_refused(as_covariance(-s, 145), "type", "negative")
  expect_refused(as_covariance(replace(s, 1, 0.01), 145), "type", "beyond 1")
})

test_that("a fit from covariance() scores raw data", {
  set.seed(3)
  x <- block_data()$x + 10
  expect_equal(
    predict(covclust(covariance(x)), x), predict(covclust(x), x),
    tolerance = 1e-3
  )
  bare <- covclust(as_covariance(cov(x), 300))
  expect_message(predict(bare, x), "taken to be centred")
})

test_that("each chunk is loaded once, and does not choose a transform", {
  skip_if_not_installed("edgeR")
  counts <- matrix(rpois(200, 20), 5, dimnames = list(letters[1:5], NULL))
  loads <- 0
  chunks <- lapply(list(1:20, 21:40), function(samples) {
    function() {
      loads <<- loads + 1
      edgeR::DGEList(counts[, samples])
    }
  })
  expect_equal(as.matrix(covariance(chunks)), cov(t(counts)))
  expect_identical(loads, 2)
})
