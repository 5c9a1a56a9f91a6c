# Tests of the columns of `design` for each column of `y`. The first column of
# `controls` is constant.

f_test <- function(y, design, controls, weights = rep(1, nrow(y))) {
  result <- list(
    correlation = NA_real_, statistic = NA_real_, df = 0L, df_residual = 0L,
    p_value = NA_real_
  )
  if (nrow(y) < 3 || ncol(y) == 0) {
    return(result)
  }
  # Centring keeps a large mean, as of a date, from passing for a constant.
  center <- function(x) t(t(x) - colMeans(x))
  roots <- sqrt(weights / max(weights))
  controls <- roots * cbind(1, center(controls[, -1, drop = FALSE]))
  design <- roots * center(design)
  y <- roots * y
  null <- qr(controls)
  full <- qr(cbind(controls, design))
  result$df <- full$rank - null$rank
  result$df_residual <- nrow(y) - full$rank
  if (result$df == 0 || result$df_residual < 1) {
    return(result)
  }
  y <- t(unit_rows(t(qr.resid(null, y / max(abs(y), .Machine$double.xmin)))))
  left <- pmin(colSums(qr.resid(full, y)^2), 1)
  left[colSums(y^2) == 0] <- NA
  signs <- if (ncol(design) == 1) sign(drop(crossprod(y, design))) else 1
  result$correlation <- unname(signs * sqrt(1 - left))
  result$statistic <- unname(
    (1 - left) / result$df / (left / result$df_residual)
  )
  result$p_value <- stats::pf(
    result$statistic, result$df, result$df_residual,
    lower.tail = FALSE
  )
  result
}

# The same for samples that come in `units`.
unit_test <- function(y, design, controls, units) {
  first <- match(seq_len(max(units)), units)
  if (any(design != design[first[units], , drop = FALSE])) {
    return(f_test(y, design, cbind(controls, unit_design(units))))
  }
  # Covariates that vary within the units are estimated there.
  within <- function(x) within_units(x, units)
  varying <- colSums(controls != controls[first[units], , drop = FALSE]) > 0
  inner <- qr(within(controls[, varying, drop = FALSE]))
  noise <- colSums(qr.resid(inner, within(y))^2) /
    max(length(units) - max(units) - inner$rank, 1)
  if (any(varying)) {
    slopes <- qr.coef(inner, within(y))
    y <- y -
      controls[, varying, drop = FALSE] %*% replace(slopes, is.na(slopes), 0)
  }
  y <- unit_means(y, units)
  design <- design[first, , drop = FALSE]
  controls <- controls[first, !varying, drop = FALSE]
  tests <- lapply(seq_len(ncol(y)), function(k) {
    error <- noise[k] / tabulate(units)
    weighted_unit_test(y[, k, drop = FALSE], design, controls, error)
  })
  if (length(tests) == 0) f_test(
    y, design, controls
  ) else do.call(Map, c(c, tests))
}

# Each unit's mean has its own `error` variance, and one between the units that
# is estimated as by Paule and Mandel (1982). The residual variance is never
# taken to be less than the errors alone give (Knapp and Hartung 2003).
weighted_unit_test <- function(means, design, controls, error) {
  spread <- mean((means - mean(means))^2)
  if (spread == 0) {
    return(f_test(means, design, controls))
  }
  error <- error + 1e-10 * spread
  x <- cbind(controls, design)
  dispersion <- function(between) {
    fit <- stats::lm.wfit(x, means, 1 / (between + error))
    sum(fit$weights * fit$residuals^2) / max(fit$df.residual, 1)
  }
  least <- dispersion(0)
  between <- if (least <= 1) {
    0
  } else {
    excess <- function(between) dispersion(between) - 1
    most <- 2 * length(means) * spread
    stats::uniroot(excess, c(0, most), tol = 1e-9 * most)$root
  }
  test <- f_test(means, design, controls, 1 / (between + error))
  test$statistic <- test$statistic * min(least, 1)
  test$p_value <-
    stats::pf(test$statistic, test$df, test$df_residual, lower.tail = FALSE)
  test
}
