test_that("products agree with R's around the tile and block sizes", {
  set.seed(1)
  shapes <- list(
    c(1, 1, 1), c(3, 0, 2), c(5, 7, 3), c(23, 193, 9), c(25, 2, 241),
    c(250, 400, 49)
  )
  with_each_kernel(function(runtime) {
    for (shape in shapes) {
      a <- gaussian_matrix(shape[1], shape[2])
      b <- gaussian_matrix(shape[2], shape[3])
      expect_equal(core_product(a, b, runtime), a %*% b)
    }
  })
})

test_that("full eigendecompositions agree with R's, on awkward matrices too", {
  set.seed(11)
  random <- function(p) crossprod(gaussian_matrix(p, p)) - diag(p, p)
  graded <- tcrossprod(10^-(0:11)) * random(12)
  matrices <- c(lapply(c(1, 2, 3, 17, 90), random), list(
    matrix(0, 5, 5), diag(c(2, 2, 1, 3)), matrix(1, 7, 7), graded,
    diag(2) %x% random(4), toeplitz(c(0, 1, numeric(19))),
    1e-200 * random(6), 1e200 * random(6),
    random(601), diag(31) %x% matrix(1, 20, 20)
  ))
  for (x in matrices) {
    vectors <- core_leading_eigenvectors(x, nrow(x), new_runtime())
    x <- x / max(abs(x), 1e-300)
    expect_equal(crossprod(vectors), diag(nrow(x)), tolerance = 1e-12)
    expect_equal(
      crossprod(vectors, x %*% vectors), diag(eigen(x, TRUE)$values, nrow(x)),
      tolerance = 1e-12
    )
  }
})

test_that("a solver that runs out of steps says so", {
  set.seed(15)
  runtime <- new_runtime()
  # The leading eigenvalues of a long path lie very close together.
  path <- toeplitz(c(0, 1, numeric(1498)))
  expect_warning(
    solved(core_leading_eigenvectors(path, 2, runtime), "The eigenvectors"),
    "did not converge"
  )
  easy <- cov(block_data(200, c(40, 30, 20))$x)
  expect_silent(solved(core_leading_eigenvectors(easy, 3, runtime), "They"))
})
