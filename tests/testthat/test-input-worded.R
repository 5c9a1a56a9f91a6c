set.seed(1)
codes <- rating_data()
codes[codes[, 1] == 2, 1] <- 1
expected <- covclust(codes)
worded <- function(words, f = identity) {
  list2DF(lapply(data.frame(codes), function(x) f(words[x])))
}

test_that("answers on a common scale count in their order", {
  often <- c("never", "Rarely", "sometimes ", "Often", "ALWAYS")
  forms <- list(
    worded(agreement), worded(agreement, factor), worded(agreement, ordered),
    worded(often), worded(ordered(letters[5:1], letters[5:1]))
  )
  for (form in forms) {
    fit <- quietly(covclust(form))
    expect_equal(fit$loadings[colnames(codes)], expected$loadings)
    expect_equal(
      predict(fit, form[1:2, ]), predict(fit, codes[1:2, ]), ignore_attr = TRUE
    )
  }
  numbered <- worded(c("1 - low", 2:4, "5 = high"))[-1]
  expect_equal(coef(quietly(covclust(numbered))), coef(covclust(codes[, -1])))
})

test_that("an answer that is none is a gap", {
  answers <- worded(agreement)
  answers$g2[1:3] <- c("Don\u2019t know", "", "Prefer not to say")
  expect_refused(quietly(covclust(answers)), "missing", "3 missing")
  numbers <- rbind(colnames(codes), replace(codes, 1:2, c("Unknown", "NA")))
  said <- function(x) capture_messages(covclust(x, na = "pairwise"))
  expect_match(said(answers), "not to say\" as missing", all = FALSE)
  expect_match(said(saved(numbers)), "ing \"Unknown\" as missing", all = FALSE)
})

test_that("an unknown scale is refused with the call that orders it", {
  words <- c("ice", "cold", "tepid", "warm", "hot")
  answers <- worded(words)
  expect_refused(covclust(answers), "type", "read_variables\\(x, scale = c")
  file <- saved(rbind(names(answers), as.matrix(answers)))
  expect_refused(read_variables(file), "type", "scale = c\\(")
  expect_equal(values_of(file, scale = words), t(codes))
})

test_that("an item with a stray answer is named, and refused if wanted", {
  cells <- rbind(colnames(codes), matrix(agreement[codes], 200))
  cells[2, 3] <- "Agreed"
  expect_warning(values_of(saved(cells)), "Leaving out.*g3.*Agreed")
  expect_refused(
    read_variables(saved(cells), variables = 1:10), "type", "g3.*Agreed"
  )
  values <- values_of(saved(cells), na_strings = "Agreed")
  expect_identical(sum(is.na(values)), 1L)
})
