set.seed(1)
data <- block_data()
batch <- sample(c("a", "b", "c"), 300, TRUE)
covariates <- data.frame(batch, age = rnorm(300, 50, 10))
x <- data$x + outer(batch == "b", rnorm(18, sd = 5)) + outer(
  covariates$age, rnorm(18)
)
residuals <- lm(x ~ batch + age, covariates)$residuals

test_that("every estimator clusters the residuals, and predict() follows", {
  for (estimator in estimators) {
    fit <- quietly(estimator(x, adjust = covariates))
    expect_same_partition(fit, data$labels)
    expect_equal(diag(fitted(fit)), colSums(residuals^2) / 296)
    scores <- predict(fit, x, adjust = covariates)
    expect_lt(max(abs(cor(scores, model.matrix(~., covariates)[, -1]))), 1e-8)
    expect_equal(
      predict(fit, x[4, ], adjust = covariates[4, 2:1]),
      scores[4, , drop = FALSE]
    )
  }
  expect_equal(
    unname(predict(cod(x, adjust = covariates), x, adjust = covariates)[, 3]),
    unname(rowMeans(residuals[, 14:18]))
  )
})

test_that("covariates come as values, names or a formula", {
  expected <- coef(covclust(x, adjust = covariates))
  frame <- cbind(covariates, x)
  expect_equal(coef(covclust(frame, adjust = c("batch", "age"))), expected)
  fit <- covclust(frame, adjust = ~ batch + age)
  expect_equal(predict(fit, frame), predict(fit, x, adjust = covariates))
  expect_output(print(fit), "adjusted\\sfor")
  expect_equal(
    coef(covclust(x, adjust = cbind(covariates, twice = 2 * covariates$age))),
    expected
  )
  rownames(x) <- rownames(covariates) <- paste0("s", 1:300)
  expect_equal(coef(covclust(x, adjust = covariates[300:1, ])), expected)
  holes <- replace(x, 7, NA)
  expect_equal(
    coef(quietly(covclust(holes, adjust = batch, na = "omit"))),
    coef(covclust(x[-7, ], adjust = batch[-7]))
  )
  skip_if_not_installed("SummarizedExperiment")
  experiment <- SummarizedExperiment::SummarizedExperiment(
    t(x),
    colData = covariates
  )
  expect_equal(coef(covclust(experiment, adjust = ~ batch + age)), expected)
})

test_that("sparse data are adjusted without being filled in", {
  sparse <- sparse_block_data(100, c(70, 60))
  fits <- lapply(
    sparse[c("x", "sparse")], covclust,
    adjust = covariates[1:100, ]
  )
  expect_equal(fitted(fits$sparse), fitted(fits$x), tolerance = 1e-6)
})

test_that("faulty covariates are named", {
  expect_message(
    fit <- covclust(cbind(x, years = covariates$age), adjust = covariates),
    "\"years\""
  )
  expect_refused(predict(fit, x), "argument", "adjusted for \"batch\"")
  expect_refused(
    predict(fit, x[1:3, ], adjust = data.frame(batch = "d", age = 1:3)),
    "names", "\"d\""
  )
  expect_refused(covclust(x, adjust = batch[-1] == "a"), "size", "299 rows")
  expect_refused(covclust(x, adjust = "batch"), "names", "\"batch\"")
  expect_refused(covclust(x, adjust = ~ log(age)), "argument", "formula")
  expect_refused(covclust(x, adjust = replace(batch, 1, NA)), "missing")
  expect_refused(covclust(x, adjust = factor(1:300)), "size", "IDs")
  expect_refused(
    covclust(covariance(x), adjust = batch), "argument", "`adjust`"
  )
})
