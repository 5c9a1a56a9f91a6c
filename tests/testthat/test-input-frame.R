set.seed(1)
data <- factor_data(300, rep(6, 3))
x <- data$x
fit <- covclust(x)

test_that("variables in rows are read with their annotation set aside", {
  saved <- data.frame(
    kind = "coding", gene = colnames(x), Length = 11:28, t(x),
    row.names = NULL
  )
  for (estimator in estimators[c("covclust", "cod", "love")]) {
    expected <- quietly(estimator(x))
    for (table in list(t(x), saved)) {
      found <- quietly(estimator(table, variables_in = "rows"))
      expect_identical(found$labels, expected$labels)
      expect_equal(unname(predict(found, table)), unname(predict(expected, x)))
    }
  }
  numbered <- data.frame(entrez = 101:118, unname(t(x)))
  found <- quietly(covclust(numbered, variables_in = "rows"))
  expect_named(found$labels, as.character(101:118))
  expect_equal(predict(fit, t(x)), predict(fit, x))
  expect_equal(
    predict(fit, unname(t(x)), variables_in = "rows"), predict(fit, x)
  )
  saved$X2 <- sub(".", ",", saved$X2, fixed = TRUE)
  expect_refused(
    covclust(saved, variables_in = "rows"), "type", "decimal commas"
  )
})

test_that("ordered and two-level factors count by their order", {
  codes <- data.frame(apply(x, 2, findInterval, c(-Inf, -1, 0, 1)))
  codes$g1 <- 1 + (codes$g1 > 2)
  answers <-
    data.frame(lapply(codes, function(v) ordered(v, 1:4, letters[4:1])))
  answers$g1 <- factor(codes$g1, labels = c("no", "yes"))
  quietly(expect_message(found <- covclust(answers), "their levels"))
  expect_equal(coef(found), coef(quietly(covclust(codes))))
  expect_equal(
    predict(found, droplevels(answers[1:2, ])), predict(found, codes[1:2, ])
  )
  expect_refused(
    predict(found, transform(answers, g1 = "maybe")), "names", "maybe"
  )
})

test_that("codes that SPSS declares missing are missing", {
  skip_if_not_installed("haven")
  gaps <- data.frame(replace(x, sample(length(x), 100), NA))
  declare <- function(v) {
    haven::labelled_spss(replace(v, is.na(v), 99),
                        na_values = 99)
  }
  survey <- list2DF(lapply(gaps, declare))
  survey$g1 <-
    haven::labelled_spss(as.vector(unclass(survey$g1)), na_range = c(90, Inf))
  expect_refused(covclust(survey), "missing", "100 missing")
  expect_equal(
    coef(quietly(covclust(survey, na = "impute"))),
    coef(quietly(covclust(gaps, na = "impute")))
  )
  expect_equal(
    associate_traits(fit, x, survey[2:3]), associate_traits(fit, x, gaps[2:3])
  )
})

test_that("repeated names are matched only in their fitted order", {
  colnames(x)[c(1, 2, 18)] <- "TP53"
  fit <- quietly(covclust(x))
  expect_identical(dim(predict(fit, x)), c(300L, 3L))
  expect_refused(predict(fit, x[, 18:1]), "names", "TP53")
  written <-
    unlist(strsplit(readLines(write_gmt(fit, withr::local_tempfile())), "\t"))
  expect_identical(grep("TP53", written, value = TRUE), c("TP53", "TP53"))
})

test_that("clusters are scored from the members that are present", {
  for (fit in list(fit, quietly(love(x)))) {
    expect_message(scores <- predict(fit, x[, -c(1, 7)]), "lacks 2 of the 18")
    expect_gt(min(diag(cor(scores, predict(fit, x)))), 0.95)
    lost <- quietly(associate_traits(fit, x[, 1:12], x[, 1]))
    expect_identical(sum(is.na(lost$p_value)), 1L)
  }
})

test_that("a covariance object follows its new names, and forgets old scales", {
  s <- covariance(x)
  renamed <- `colnames<-`(x, LETTERS[1:18])
  dimnames(s) <- list(LETTERS[1:18], LETTERS[1:18])
  expect_equal(predict(covclust(s), renamed), predict(fit, x), tolerance = 1e-3)
  expect_equal(fitted(covclust(cov2cor(covariance(10 * x))))[1, 1], 1)
})

test_that("chunk loaders follow the seed", {
  chunks <- rep(list(function() x[sample(300, 50), ]), 2)
  under <- function(seed) withr::with_seed(seed, covariance(chunks))
  expect_identical(under(1), under(1))
  expect_false(identical(under(1), under(2)))
})

test_that("broom's arguments are understood", {
  expect_identical(augment(fit, newdata = x), augment(fit, x))
  expect_identical(tidy(fit, conf.int = FALSE, conf.level = 0.9), tidy(fit))
  expect_refused(tidy(fit, conf.int = TRUE), "unsupported")
})

test_that("a file that was read as one column draws advice", {
  x <- utils::read.delim(text = c("gene,a,b", "g1,1,2", "g2,3,4"))
  expect_error(covclust(x, variables_in = "rows"), "commas")
})
