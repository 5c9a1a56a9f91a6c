# Tests of the columns of `design` for each column of `y`. The first column of
# `controls` is constant.

untested <- function(units) {
  list(
    correlation = NA_real_, statistic = NA_real_, df = 0L, df_residual = 0L,
    p_value = NA_real_, compared = NA_character_, units = as.integer(units)
  )
}

f_test <- function(y, design, controls) {
  result <- untested(nrow(y))
  if (nrow(y) < 3 || ncol(y) == 0) {
    return(result)
  }
  # Centring keeps a large mean, as of a date, from passing for a constant.
  controls <- cbind(1, center_columns(controls[, -1, drop = FALSE]))
  design <- center_columns(design)
  null <- qr(controls)
  full <- qr(cbind(controls, design))
  result$df <- full$rank - null$rank
  result$df_residual <- nrow(y) - full$rank
  if (result$df == 0 || result$df_residual < 1) {
    return(result)
  }
  y <- t(unit_rows(t(zap_columns(qr.resid(null, unit_columns(y))))))
  left <- pmin(colSums(qr.resid(full, y)^2), 1)
  left[colSums(y^2) == 0] <- NA
  signs <- if (ncol(design) == 1) sign(drop(crossprod(y, design))) else 1
  result$compared <- "samples"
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

# Says so if the samples of `scores` seem to be a time series.
caution_serial <- function(scores, consequence) {
  serial <- median_lag(center_columns(scores))
  if (isTRUE(serial > max(least_serial, 3 / sqrt(nrow(scores))))) {
    inform(
      "Each sample resembles the one before it, as in a time series. ",
      consequence, " Name each sample's source or stretch of time in `unit`."
    )
  }
}

# The `columns` of `x` that lack the same rows, with the `rows` that they have.
# Columns with no value at all count as whole.
alike_in_gaps <- function(x) {
  seen <- !is.na(x)
  seen[, colSums(seen) == 0] <- TRUE
  gaps <- apply(seen, 2, function(has) paste(which(!has), collapse = " "))
  lapply(unname(split(seq_along(gaps), match(gaps, gaps))), function(columns) {
    list(columns = columns, rows = which(seen[, columns[1]]))
  })
}
