# The model of an outcome that allows for the error in the scores.

# NULL if the regression does not converge. With V the covariance of the terms
# and D that of their errors, the factors' slopes are (V - D)^-1 V times the
# scores'. Each row's influence on that gives the standard errors.
corrected_model <- function(problem) {
  terms <- cbind(problem$scores, problem$controls)
  spreads <- apply(terms, 2, stats::sd)
  x <- scale_columns(center_columns(terms), 1 / spreads)
  plain <- plain_regression(x, problem)
  if (is.null(plain)) {
    return(NULL)
  }
  model <- list(slopes = plain$slopes / spreads)
  model$intercept <- plain$intercept - sum(model$slopes * colMeans(terms))
  own <- seq_len(ncol(problem$scores))
  if (length(own) == 0) {
    return(c(model, list(estimates = numeric(), std_errors = numeric())))
  }
  n <- nrow(x)
  v <- crossprod(x) / (n - 1)
  errors <- 0 * v
  errors[own, own] <- problem$errors / tcrossprod(spreads[own])
  inverse <- solve(v - errors)
  slopes <- drop(inverse %*% v %*% plain$slopes)
  shift <- slopes - plain$slopes
  by_unit <- function(changes) rowsum(center_columns(changes), problem$units)
  changes <-
    (plain$changes %*% v - by_unit(x * drop(x %*% shift)) / n) %*% inverse
  if (problem$family == "binary") {
    unseen <- drop((errors - errors %*% solve(v, errors)) %*% slopes)
    growth <- 1 / sqrt(max(1 - logistic_spread * sum(slopes * unseen), 0.25))
    changes <- growth * changes +
      growth^3 * logistic_spread * tcrossprod(changes %*% unseen, slopes)
    slopes <- growth * slopes
  }
  sd <- sqrt(diag(v - errors))
  changes <- scale_columns(changes, sd) +
    scale_columns(by_unit(x^2), slopes / (2 * n * sd))
  units <- max(problem$units)
  c(model, list(
    estimates = (slopes * sd)[own],
    std_errors = sqrt(colSums(changes^2) * (units - 1) / units)[own],
    df = units - 1 - if (units == n) ncol(x) else 0
  ))
}

# Normal noise of variance s^2 in the log odds flattens the logistic curve by
# the root of 1 plus this times s^2 (Zeger, Liang and Albert 1988).
logistic_spread <- (16 * sqrt(3) / (15 * pi))^2

# The `intercept` and `slopes`, and the `changes` in the slopes that each unit
# brings about. NULL if it does not converge.
plain_regression <- function(x, problem) {
  if (problem$family == "survival") {
    return(cox_regression(x, problem))
  }
  x <- cbind(1, x)
  y <- problem$y[, 1]
  family <- if (problem$family == "binary") stats::binomial() else
    stats::gaussian()
  model <- suppressWarnings(stats::glm.fit(x, y, family = family))
  residuals <- y - model$fitted.values
  if (problem$family == "binary" &&
    (!model$converged || max(abs(residuals)) < 1e-4)) {
    return(NULL)
  }
  changes <- unit_changes(x, model$weights, residuals, problem$units)
  list(
    intercept = model$coefficients[[1]],
    slopes = unname(model$coefficients[-1]),
    changes = changes[, -1, drop = FALSE]
  )
}

# One Newton step from the coefficients without each unit.
unit_changes <- function(x, weights, residuals, units) {
  information <- crossprod(x, x * weights)
  if (!anyDuplicated(units)) {
    steps <- x %*% pseudo_inverse(information)
    return(steps * residuals / pmax(1 - weights * rowSums(steps * x), 1e-6))
  }
  do.call(rbind, lapply(split(seq_along(units), units), function(rows) {
    own <- x[rows, , drop = FALSE]
    residuals[rows] %*% own %*%
      pseudo_inverse(information - crossprod(own, own * weights[rows]))
  }))
}

# A slope beyond this for one standard deviation has not converged.
most_log_hazard <- 10

cox_regression <- function(x, problem) {
  units <- max(problem$units)
  if (ncol(x) == 0) {
    return(list(intercept = 0, slopes = numeric()))
  }
  check_installed("survival", "A survival outcome")
  # It warns too if only the slope of some rare covariate runs off.
  model <- suppressWarnings(survival::coxph(
    survival::Surv(problem$y[, 1], problem$y[, 2]) ~ x,
    x = TRUE
  ))
  own <- stats::coef(model)[seq_len(ncol(problem$scores))]
  if (!anyNA(stats::coef(model)) && all(abs(own) < most_log_hazard)) {
    changes <- as.matrix(stats::residuals(model, "dfbeta"))
    list(
      intercept = 0, slopes = unname(stats::coef(model)),
      changes = rowsum(changes, problem$units) * units / (units - ncol(x))
    )
  }
}
