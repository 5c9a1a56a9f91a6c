set.seed(1)
counts <- t(count_data(factor_data(24, c(20, 20), noise = 60)$x))
by_rows <- function(x, ...) {
  quietly(covclust(x, variables_in = "rows", transform = "counts", ...))
}
expected <- by_rows(counts)

test_that("columns that describe genes are no samples, in any class", {
  facts <- cbind(
    `Gene start (bp)` = 1:100, eff_length = 100:1, ENTREZID = 201:300
  )
  tables <- list(
    cbind(facts, counts), data.frame(facts, counts),
    Matrix::drop0(cbind(counts, facts))
  )
  for (table in tables) expect_equal(by_rows(table)$loadings, expected$loadings)
})

test_that("the summaries of counting programs are no genes", {
  more <- rbind(counts, `__no_feature` = 1e4 * 1:24, N_unmapped = 1e4 * 1:24)
  fit <- by_rows(more)
  expect_identical(fit$loadings, expected$loadings)
  expect_identical(predict(fit, more), predict(expected, counts))
})

test_that("a scale's mean or total is no item, but other numbers stay", {
  items <- data.frame(rating_data())
  survey <- cbind(
    items, warmth = round(rowMeans(items[1:5]), 1), total = rowSums(items)
  )
  expect_message(fit <- covclust(survey), "\"warmth\", \"total\"")
  expect_identical(fit$labels, covclust(items)$labels)
  expect_equal(nrow(associate_traits(fit, survey, "total")), fit$k)
  survey <- cbind(items, age = items$g1 * 9 + rnorm(200, sd = 4))
  expect_length(quietly(covclust(survey))$labels, 11)
})

test_that("numbers under a made-up heading name the samples", {
  x <- block_data(50)$x
  for (name in c("V1", "...1", "X")) {
    frame <- stats::setNames(data.frame(150:101, x), c(name, colnames(x)))
    fit <- quietly(covclust(frame))
    expect_named(fit$labels, colnames(x))
    expect_identical(rownames(predict(fit, frame))[1], "150")
  }
  unnamed <- as.data.frame(cbind(150:101, unname(x)))
  expect_length(quietly(covclust(unnamed))$labels, 19)
})

test_that("a long table is spread, with its samples' annotation", {
  x <- block_data(60)$x
  long <- data.frame(
    item = colnames(x)[col(x)], subject = c(row(x)), score = c(x),
    arm = c(row(x)) %% 2
  )
  fit <- quietly(covclust(long))
  expect_equal(fit$loadings, covclust(x)$loadings)
  expect_equal(
    associate_traits(fit, long[sample(1080), ], "arm")$p_value,
    associate_traits(fit, x, 1:60 %% 2)$p_value
  )
  expect_refused(covclust(long[c(1:1080, 5), ]), "names", "Row 1081")
  expect_refused(quietly(covclust(long[-1, ])), "missing", "1 missing")
})

test_that("`features` picks the variables, and depth comes from all", {
  some <- rownames(counts)[1:40]
  fit <- by_rows(counts, features = some)
  expect_named(fit$labels, some)
  expect_identical(fit$recipe$scaling, expected$recipe$scaling)
  expect_equal(fit$recipe$center, expected$recipe$center[1:40])
  expect_equal(c(predict(fit, unname(counts))), c(predict(fit, counts)))
  expect_mostly({
    y <- t(count_data(factor_data(24, c(20, 20), noise = 60)$x))
    scores <-
      lapply(list(some, NULL), \(f) predict(by_rows(y, features = f), y))
    expect_gt(min(apply(abs(cor(scores[[1]], scores[[2]])), 1, max)), 0.95)
  })
  expect_length(cluster_stability(fit, counts, 2)$stability, fit$k)
  top <- expected$recipe$variables[order(-expected$recipe$scale)[1:5]]
  expect_true(all(top %in% names(by_rows(counts, features = 30)$labels)))
  expect_length(by_rows(counts, features = 30)$labels, 30)
  expect_refused(by_rows(counts, features = letters), "names", "features")
  expect_refused(by_rows(counts, features = 1:5), "argument", "features")
})
