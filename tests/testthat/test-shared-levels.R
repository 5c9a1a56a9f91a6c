arranged <- function(k, default, assigned = rep(100, 3)) {
  unname(unlist(arrange_levels(k, assigned, default, 1:3)))
}

test_that("levels that grow finer are all kept", {
  expect_equal(arranged(c(2, 5, 9), 2), c(1:3, 2, 1:3))
  expect_equal(arranged(c(3, 40, 12), 3, c(900, 950, 60)), c(1:3, 3, 1:3))
})

test_that("a twin gives its name to the level that it repeats", {
  expect_equal(arranged(c(5, 5, 9), 2), c(2, 3, 1, 1, 1, 2))
  expect_equal(arranged(c(5, 5, 9), 3), c(2, 3, 2, 1, 1, 2))
  expect_equal(arranged(c(2, 9, 7), 2), c(1, 2, 2, 1, 2, 2))
  expect_equal(arranged(c(4, 4, 4), 2), c(2, 1, 1, 1, 1))
})

test_that("an empty level gives way, unless all are empty", {
  expect_equal(arranged(c(2, 9, 0), 3, c(80, 90, 0)), c(1, 2, 2, 1, 2, 2))
  expect_equal(arranged(c(0, 0, 0), 2, numeric(3)), c(2, 1, 1, 1, 1))
})
