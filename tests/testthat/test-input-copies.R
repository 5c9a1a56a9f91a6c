points_to_unit <- function(...) grepl("`unit`", notes_of(...), fixed = TRUE)

test_that("replicates are noticed in any order, unless `unit` names them", {
  set.seed(1)
  expect_rate(draws = 5, least = 0.8, {
    unlist(lapply(2:4, function(copies) {
      source <- sample(rep(1:14, copies))
      x <- gaussian_matrix(14, 150)[source, ] +
        0.6 * gaussian_matrix(length(source), 150)
      c(points_to_unit(x), !points_to_unit(x, unit = source))
    }))
  })
})

test_that("factors, groups and short scales are not taken for replicates", {
  set.seed(2)
  expect_rate(draws = 5, least = 0.8, {
    groups <- 2 * gaussian_matrix(5, 100)[sample(rep(1:5, 10)), ]
    !vapply(list(
      factor_data(30, rep(40, 4), loadings = c(0.85, 0.95))$x,
      groups + gaussian_matrix(50, 100),
      sign(factor_data(2000, c(12, 12))$x), gaussian_matrix(12, 100)
    ), points_to_unit, logical(1))
  })
})
