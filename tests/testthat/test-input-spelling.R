test_that("names match across case, Ensembl versions and make.names()", {
  set.seed(1)
  x <- block_data(100)$x
  symbols <- paste0("HLA-", LETTERS[1:18])
  ids <- sprintf("ENSG%011d", 1:18)
  spellings <- list(
    list(tolower(symbols), symbols), list(paste0(ids, ".", 1:18), ids),
    list(make.names(symbols), symbols)
  )
  for (pair in spellings) {
    ours <- `colnames<-`(x, pair[[1]])
    theirs <- `colnames<-`(x, pair[[2]])
    fit <- covclust(ours)
    frame <- data.frame(theirs, check.names = FALSE)
    for (later in list(theirs, t(theirs), frame)) {
      expect_message(scores <- predict(fit, later), "another spelling")
      expect_equal(scores, predict(fit, ours))
    }
    sets <- list(first = pair[[2]][1:7], none = NULL)
    expect_identical(quietly(enrich_clusters(fit, sets))$overlap, 7L)
    both <- quietly(covclust(list(ours, theirs + rnorm(1800))))
    expect_identical(both$labels, fit$labels)
  }
})

test_that("a spelling that answers to two names matches neither", {
  expect_identical(respell("abc", c("ABC", "Abc"), "x"), "abc")
  expect_identical(respell(c("abc", "Abc"), "ABC", "x"), c("abc", "Abc"))
  expect_identical(respell(c("a", "A"), c("A", "b"), "x"), c("a", "A"))
})
