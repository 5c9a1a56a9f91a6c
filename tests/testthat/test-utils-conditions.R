call_of <- function(code) conditionCall(tryCatch(code, condition = identity))

test_that("conditions name the user's call", {
  x <- replace(block_data(30)$x, 1, NA)
  fit <- quietly(covclust(x, na = "omit"))
  expect_identical(call_of(covclust(x)), quote(covclust(x)))
  expect_identical(call_of(predict(fit, "a")), quote(predict(fit, "a")))
  expect_identical(call_of(cluster_labels(love(x))), quote(love(x)))
  expect_identical(call_of(covclust(list(x, x))), quote(covclust(list(x, x))))
  expect_identical(call_of(cod(mtcars, 3)), quote(cod(mtcars, 3)))
  expect_identical(call_of(do.call(pecok, list(x, 2))), quote(pecok(..., 2)))
})

test_that("wrapped text keeps code and names on one line", {
  for (width in 20:45) {
    withr::local_options(width = width)
    lines <- capture.output(
      cat_wrapped("Rename \"a  b c\", or set `variables_in = \"rows\"` for it.")
    )
    expect_match(lines, "`variables_in = \"rows\"`", fixed = TRUE, all = FALSE)
    expect_match(lines, "\"a  b c\"", fixed = TRUE, all = FALSE)
  }
})
