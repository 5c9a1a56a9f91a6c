set.seed(1)
x <- factor_data(60, rep(15, 4), noise = 100)$x
rownames(x) <- paste0("s", 1:60)

test_that("distances and nearest samples are those of plain R", {
  quality <- sample_quality(quietly(cod(x)), x)
  expect_named(
    quality,
    c("sample", "depth", "weight", "distance", "nearest", "correlation")
  )
  z <- scale(x)
  squares <- unname(rowSums(z^2))
  expect_equal(quality$distance, sqrt(squares / median(squares)))
  r <- cov2cor(tcrossprod(z)) - diag(60)
  expect_identical(quality$nearest, rownames(x)[max.col(r)])
  expect_equal(quality$correlation, unname(apply(r, 1, max)), tolerance = 1e-5)
  expect_equal(quality$weight, rep(1, 60))
  expect_identical(quality$depth, rep(NA_real_, 60))
})

test_that("an outlier, a copy and a given weight all show", {
  x[1, ] <- 5 * x[1, ]
  x[2, ] <- x[3, ] + rnorm(160, sd = 0.1)
  weights <- replace(rep(1, 60), 4, 0.01)
  fit <- quietly(covclust(x, weights = weights, unit = rep(1:30, 2)))
  quality <- sample_quality(fit, x)
  expect_identical(which.max(quality$distance), 1L)
  expect_setequal(order(quality$weight)[1:2], c(1, 4))
  expect_identical(quality$nearest[2:3], c("s3", "s2"))
  withr::local_pdf(NULL)
  expect_identical(plot(quality), quality)
  expect_refused(plot(quality[0, ]), "size")
  expect_refused(sample_quality(fit, covariance(x)), "type", "samples")
})

test_that("a shallow library shows in the table and in the report", {
  counts <- count_data(x, 6, 0.3)
  counts[5, ] <- rbinom(160, counts[5, ], 0.01)
  rownames(counts)[5] <- "<b>thin"
  fit <- quietly(covclust(counts, transform = "counts"))
  quality <- sample_quality(fit, counts)
  expect_gt(cor(log(quality$depth), log(rowSums(counts))), 0.98)
  expect_identical(which.min(quality$weight), 5L)
  page <- readLines(write_report(fit, counts, withr::local_tempfile()))
  expect_match(page, "<td>&lt;b&gt;thin</td>", all = FALSE)
  expect_match(page, "Carried by about", all = FALSE)
})

test_that("the summary says how many samples carry each cluster", {
  spiked <- cbind(x, matrix(c(50, numeric(59)) + rnorm(360), 60))
  fit <- quietly(covclust(unname(spiked[, c(1:15, 161:166)]), 2, fdr = 1))
  z <- scale(spiked[, c(1:15, 161:166)]) %*% coef(fit)
  expect_equal(
    summary(fit)$clusters$samples, unname(colSums(z^2)^2 / colSums(z^4))
  )
  expect_null(summary(covclust(covariance(x)))$clusters[["samples"]])
})
