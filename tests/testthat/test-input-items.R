ratings <- function() {
  x <- factor_data(300, c(6, 6))$x
  as.data.frame(pmin(pmax(round(1.5 * x + 3), 1), 5))
}

test_that("columns that are not items are named", {
  set.seed(1)
  x <- ratings()
  expect_identical(notes_of(x), "")
  x$age <- sample(18:80, 300, TRUE)
  x$sex <- sample(2, 300, TRUE)
  expect_match(notes_of(x), "up to 5, unlike \"age\".*\"sex\"")
  x[cbind(1:12, 1:12)] <- NA
  expect_match(notes_of(x, na = "pairwise"), "unlike \"age\"")
})

test_that("codes for skipped answers are named", {
  set.seed(2)
  for (code in c(-99, -9, 99, 999)) {
    x <- ratings()
    x[cbind(sample(300, 60), 1:12)] <- code
    expect_match(notes_of(x), paste("The value", code, "lies far"))
  }
  x <- ratings()
  page <- function(codes) {
    x[1:40, 9:12] <- sample(rep(codes, 160), 160)
    notes_of(x)
  }
  expect_match(page(c(98, 99)), "values 98, 99 lie")
  expect_match(page(c(-8, -9)), "values -9, -8 lie")
  expect_match(page(0), "value 0 lies")
  x[9:12] <- x[9:12] - 1
  expect_no_match(notes_of(x), "skipped")
  percentages <- matrix(sample(0:99, 3000, TRUE), 300)
  expect_no_match(notes_of(percentages), "skipped")
})

test_that("age among the items draws one note, unless `features` omits it", {
  set.seed(9)
  items <- pmin(pmax(round(factor_data(200)$x + 3), 1), 5)
  x <- cbind(items, age = sample(18:80, 200, TRUE))
  said <- capture_messages(covclust(x))
  expect_match(said, "\"age\".*`features`", all = FALSE)
  expect_false(any(grepl("raw counts", said)))
  expect_length(quietly(covclust(x, features = colnames(items)))$notes, 0)
})

said_of <- function(...) paste(capture_messages(covclust(...)), collapse = "")

test_that("codes among measurements, and blanks that may be zeros, are named", {
  set.seed(5)
  x <- round(50 + 10 * factor_data(200, c(5, 5))$x, 2)
  expect_false(grepl("far from", said_of(x)))
  expect_match(said_of(replace(x, sample(2000, 60), -999)), "-999 lies far")
  ticks <- ifelse(x > 50, 1, NA)
  expect_match(said_of(cbind(x, ticks), na = "pairwise"), "replace it with 0")
  counts <- count_data(x / 10 - 5, 1)
  expect_refused(
    covclust(replace(counts, counts == 0, NA)), "missing", "replace it with 0"
  )
})

test_that("sliders are no counts, and records among them are named", {
  set.seed(6)
  x <- round(pmin(pmax(60 + 20 * factor_data(300, c(6, 6))$x, 0), 100))
  expect_false(grepl("counts|unlike", said_of(x)))
  survey <- data.frame(x, serial = 1e5 + sample(300), shown = matrix(1, 300, 3))
  expect_match(said_of(survey), "unlike \"serial\"")
  survey <- data.frame(rating_data(300), wt = rlnorm(300, 0, 0.2))
  expect_match(said_of(survey), "unlike \"wt\"")
  shown <- data.frame(survey, shown = matrix(1, 300, 30))
  expect_identical(sum(quietly(covclust(shown))$labels[-(1:11)]), 0L)
})
