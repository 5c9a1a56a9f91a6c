# The model of an outcome that allows for the error in the scores.

# NULL if it or its correction does not converge. With V the covariance of the
# terms and D that of their errors, the factors' slopes are (V - D)^-1 V times
# the scores'. Each row's influence on that gives the standard errors.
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
  calibration <- score_calibration(x, spreads, problem)
  slopes <- drop(calibration$widen %*% plain$slopes)
  changes <- tcrossprod(plain$changes, calibration$widen) +
    calibration$changes(slopes)
  unseen <- drop(calibration$unseen %*% slopes)
  link <- drop(x %*% plain$slopes)
  flattening <- switch(problem$family,
    numeric = 0,
    binary = logistic_spread,
    survival = cox_spread(link, sum(slopes * unseen), problem$y)
  )
  growth <- 1 / sqrt(max(1 - flattening * sum(slopes * unseen), 0))
  if (!isTRUE(growth < most_growth)) {
    return(NULL)
  }
  changes <- growth * changes +
    growth^3 * flattening * tcrossprod(changes %*% unseen, slopes)
  slopes <- growth * slopes
  sd <- calibration$sd
  changes <- scale_columns(changes, sd) +
    scale_columns(calibration$variances, slopes / (2 * sd))
  units <- max(problem$units)
  c(model, list(
    estimates = (slopes * sd)[own],
    std_errors = sqrt(colSums(changes^2) * (units - 1) / units)[own],
    df = units - 1 - if (units == nrow(x)) ncol(x) else 0
  ), if (problem$family != "numeric") {
    list(z = vapply(own, score_statistic, numeric(1), x, calibration, problem))
  })
}

# Beyond this, an estimate would be more correction than data.
most_growth <- 3

# What the scores' errors imply for standardised terms `x`: the matrix that will
# `widen` their slopes to the factors', the covariance of what they leave
# `unseen` of the factors, and the factors' `sd`. Each unit's part in estimating
# all that `changes` the slopes, and the factors' `variances`.
score_calibration <- function(x, spreads, problem) {
  n <- nrow(x)
  own <- seq_len(ncol(problem$scores))
  v <- crossprod(x) / (n - 1)
  errors <- 0 * v
  errors[own, own] <- problem$errors$covariance / tcrossprod(spreads[own])
  noise <- 0 * x
  noise[, own] <- scale_columns(problem$errors$variances, spreads[own]^-2)
  inverse <- solve(v - errors)
  by_unit <- function(rows) rowsum(center_columns(rows), problem$units) / n
  list(
    widen = inverse %*% v, unseen = errors - errors %*% solve(v, errors),
    sd = sqrt(diag(v - errors)), variances = by_unit(x^2 - noise),
    changes = function(slopes) {
      shift <- solve(v, errors %*% slopes)
      by_unit(scale_columns(noise, slopes) - x * drop(x %*% shift)) %*% inverse
    }
  )
}

# The score test of cluster `j`, from the model without it. An estimate over its
# error would lose its power as the effect grows (Hauck and Donner 1977).
score_statistic <- function(j, x, calibration, problem) {
  factors <- x %*% solve(calibration$widen)
  others <- replace(problem, "scores", list(problem$scores[, -j, drop = FALSE]))
  null <- plain_regression(factors[, -j, drop = FALSE], others)
  if (is.null(null)) {
    return(NA_real_)
  }
  slopes <- append(null$slopes, 0, j - 1)
  steps <- if (problem$family == "binary") {
    design <- cbind(factors, 1)
    p <- stats::plogis(drop(design %*% c(slopes, null$intercept)))
    information <- crossprod(design, design * p * (1 - p))
    (problem$y[, 1] - p) * design %*% pseudo_inverse(information)
  } else {
    model <- suppressWarnings(survival::coxph(
      survival::Surv(problem$y[, 1], problem$y[, 2]) ~ factors,
      init = slopes, iter.max = 0, x = TRUE
    ))
    as.matrix(stats::residuals(model, "dfbeta"))
  }
  steps <- rowsum(steps[, j], problem$units)
  changes <- steps + calibration$changes(slopes)[, j]
  sum(steps) / sqrt(sum(changes^2) / max(1 - (ncol(x) - 1) / nrow(x), 0.5))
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
