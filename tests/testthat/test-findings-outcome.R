outcome_data <- function(n = 400, effects = c(0.6, -0.4, 0, 0)) {
  factors <- sqrt(0.5) * (gaussian_matrix(n, 4) + rnorm(n))
  loadings <- rep(c(0.8, 0.7, 0.7, 0.6, 0.5), 4)
  x <- scale_columns(factors[, rep(1:4, each = 5)], loadings) +
    scale_columns(gaussian_matrix(n, 20), sqrt(1 - loadings^2))
  dimnames(x) <- list(paste0("s", 1:n), paste0("v", 1:20))
  link <- drop(factors %*% effects)
  list(x = x, link = link, y = link + rnorm(n, sd = 0.8), effects = effects)
}

set.seed(1)
data <- outcome_data()
x <- data$x
y <- data$y
fit <- covclust(x, 4)
model <- regress_outcome(fit, x, y)

test_that("the estimates follow the formula for Bartlett's scores", {
  l <- coef(fit)
  weights <- l / (1 - rowSums(l^2))
  precision <- colSums(weights * l)
  scores <- scale_columns(scale(x) %*% weights, 1 / precision)
  shares <- scale_columns(weights, 1 / precision)
  noise <- apply(scale(x) - tcrossprod(scores, l), 2, var) /
    (1 - rowSums(shares * l))
  factors <- cov(scores) - diag(colSums(shares^2 * noise))
  expect_equal(
    coef(model), drop(solve(factors, cov(scores, y))) * sqrt(diag(factors))
  )
  expect_equal(predict(model, x), fitted(lm(y ~ scores)), ignore_attr = TRUE)
  expect_named(tidy(model), c(
    "cluster", "estimate", "std_error", "conf_low", "conf_high", "p_value"
  ))
  expect_equal(unname(confint(model)[, 1]), tidy(model)$conf_low)
  expect_lt(diff(c(confint(model, 2, 0.5))), diff(confint(model)[2, ]))
})

test_that("estimates and errors agree with lavaan's structural model", {
  skip_if_not_installed("lavaan")
  syntax <-
    paste(as_lavaan(fit), "y ~", paste(cluster_names(4), collapse = "+"))
  peer <- lavaan::parameterEstimates(
    lavaan::sem(syntax, data.frame(x, y), std.lv = TRUE)
  )
  peer <- peer[peer$op == "~", ]
  expect_lt(max(abs(coef(model) - peer$est) / peer$se), 1 / 3)
  expect_equal(tidy(model)$std_error, peer$se, tolerance = 0.15)
})

test_that("every family and estimator recovers the factors' effects", {
  skip_if_not_installed("survival")
  set.seed(2)
  large <- outcome_data(8000)
  times <- rexp(8000, exp(large$link))
  outcomes <- list(
    large$y, rbinom(8000, 1, plogis(large$link)) == 1,
    survival::Surv(pmin(times, 2), times < 2)
  )
  for (found in list(covclust(large$x, 4), quietly(love(large$x, 4)))) {
    for (outcome in outcomes) {
      estimates <- coef(regress_outcome(found, large$x, outcome))
      own <- estimates[found$labels[c(1, 6, 11, 16)]]
      expect_lt(max(abs(own - large$effects)), 0.12)
    }
  }
  expect_mostly({
    blocks <- gaussian_matrix(4000, 2)
    z <- 3 * blocks[, rep(1:2, 4:3)] + 4 * gaussian_matrix(4000, 7)
    found <- regress_outcome(pecok(z, 2), z, blocks[, 1] + rnorm(4000))
    expect_equal(unname(coef(found)), c(1, 0), tolerance = 0.1)
  })
})

test_that("order, scale and input class change nothing", {
  order <- sample(400)
  named <- stats::setNames(y, rownames(x))
  expect_equal(tidy(regress_outcome(fit, x[order, 20:1], named)), tidy(model))
  frame <- data.frame(x, y = 1000 * y)
  expect_equal(coef(regress_outcome(fit, frame, "y")), 1000 * coef(model))
})

test_that("covariates are controlled for, and needed for predictions", {
  site <- rep(c("a", "b"), 200)
  frame <- data.frame(x, site, twin = site, y = y + 5 * (site == "b"))
  both <- regress_outcome(fit, frame, ~y, covariates = ~ site + twin)
  expect_equal(coef(both), coef(model), tolerance = 0.05)
  expect_equal(mean(predict(both, frame)), mean(frame$y))
  expect_refused(predict(both, x), "argument", "\"site\"")
  frame$site[1] <- "c"
  expect_refused(predict(both, frame), "type", "\"c\"")
})

test_that("units are the replicates", {
  rows <- rep(1:400, each = 3)
  copies <- `rownames<-`(x[rows, ], NULL)
  means <- regress_outcome(fit, copies, y[rows], unit = rows)
  expect_equal(c(means$n, means$df), c(400, model$df))
  varying <- y[rows] + rnorm(1200, sd = 0.01)
  within <- regress_outcome(fit, copies, varying, unit = rows)
  expect_equal(tidy(within)$std_error, tidy(model)$std_error, tolerance = 0.05)
})

test_that("too many clusters are selected, without intervals", {
  skip_if_not_installed("glmnet")
  set.seed(3)
  expect_mostly({
    factors <- gaussian_matrix(60, 20)
    genes <- factors[, rep(1:20, each = 8)] + 0.5 * gaussian_matrix(60, 160)
    many <- covclust(genes, 20)
    outcome <- 2 * factors[, 1] + rnorm(60)
    expect_message(
      selected <- regress_outcome(many, genes, outcome),
      "60 samples cannot carry"
    )
    table <- tidy(selected)
    expect_equal(which.max(abs(table$estimate)), many$labels[[1]])
    expect_true(all(is.na(table[-(1:2)])))
    expect_gt(cross_validate(selected, genes)$r_squared, 0.6)
    shuffled <- quietly(regress_outcome(many, genes, sample(outcome)))
    expect_lt(cross_validate(shuffled, genes)$r_squared, 0.1)
  })
  expect_message(
    regress_outcome(fit, x, predict(model, x) > 0), "separate the outcome"
  )
})

test_that("cross-validation scores each family, and keeps units whole", {
  skip_if_not_installed("survival")
  set.seed(4)
  numeric <- cross_validate(model, x[400:1, ])
  predicted <- attr(numeric, "predictions")
  expect_equal(numeric$r_squared, 1 - mean((y - predicted)^2) / var(y) / 0.9975)
  expect_gt(numeric$r_squared, 0.1)
  binary <- cross_validate(regress_outcome(fit, x, y > 0), x, 3)
  predicted <- attr(binary, "predictions")
  pairs <- outer(predicted[y > 0], predicted[y <= 0], ">")
  expect_equal(binary$auc, mean(pairs))
  times <- survival::Surv(exp(-y), rep(1, 400))
  expect_gt(cross_validate(regress_outcome(fit, x, times), x)$concordance, 0.58)

  outcome <- list(y = cbind(rep(0:1, each = 20)), family = "binary")
  outcome$units <- rep(1:10, each = 4)
  folds <- outcome_folds(outcome, 5)
  expect_true(all(rowSums(table(outcome$units, folds) > 0) == 1))
  expect_true(all(table(outcome$y, folds) == 4))
})

test_that("a sample sheet in any order gives the outcome and covariates", {
  skip_if_not_installed("survival")
  set.seed(5)
  sheet <- data.frame(
    id = rownames(x), time = rexp(400, exp(data$link)),
    died = rbinom(400, 1, 0.8)
  )
  # Nobody at one small site dies, so its own slope runs off.
  sheet$site <- seq_len(400) %in% which(sheet$died == 0)[1:3]
  times <- survival::Surv(sheet$time, sheet$died)
  expected <- regress_outcome(fit, x, times, covariates = sheet$site)
  expect_false(expected$selected)
  order <- sample(400)
  by_sheet <- regress_outcome(
    fit, x, c("time", "died"),
    covariates = "site", samples = sheet[order, ]
  )
  expect_equal(tidy(by_sheet), tidy(expected))
  for (frame in list(sheet[1:3], data.frame(id = sheet$id, times))) {
    expect_equal(
      coef(regress_outcome(fit, x, frame[order, ], covariates = sheet$site)),
      coef(expected)
    )
  }
  expect_refused(regress_outcome(fit, x, sheet), "argument", "`samples`")
  expect_refused(
    predict(by_sheet, x, covariates = sheet["died"]), "names", "site"
  )
})

test_that("cross-validation copes with a rare batch and absent members", {
  skip_if_not_installed("glmnet")
  set.seed(6)
  batch <- c("z", rep_len(c("a", "b"), 399))
  adjusted <-
    regress_outcome(covclust(x, 4, adjust = batch), x, y, adjust = batch)
  expect_equal(cross_validate(adjusted, x, 3)$n, 399)
  fewer <- quietly(regress_outcome(fit, x[, -1], y))
  expect_gt(quietly(cross_validate(fewer, x[, -1], 3))$r_squared, 0.1)
  rare <- quietly(regress_outcome(fit, x, 1:400 <= 6))
  expect_refused(cross_validate(rare, x, 3), "size", "folds")
})

test_that("faulty outcomes are named", {
  expect_refused(
    regress_outcome(fit, x, rep(c("a", "b", "c", "d"), 100)), "type", "4 categ"
  )
  expect_refused(
    regress_outcome(fit, data.frame(x), "v3"), "argument", "member"
  )
  expect_refused(regress_outcome(fit, x, rep(1, 400)), "size", "1 value")
  expect_refused(regress_outcome(fit, x, 1:400 < 3), "size", "rarer class")
  expect_message(regress_outcome(fit, x, replace(y, 1:3, NA)), "out 3 samples")
  expect_refused(cross_validate(model, x[-1, ]), "names", "samples")
  expect_refused(cross_validate(fit, x), "argument", "regress_outcome")
})

test_that("a model prints and plots", {
  expect_output(print(model), "Linear regression of \"outcome\" on 4 clusters")
  withr::local_pdf(NULL)
  expect_equal(plot(model), tidy(model))
})
