# The linear model of test_design(). Each unit gives its own estimates of what
# varies within it, and the scatter of those over the units gives the errors.

# The units are weighted as if their levels varied as much as their samples, and
# so did their responses to a factor of two levels. Being wrong in that costs
# precision, but the errors do not rest on it.
working_variances <- c(level = 1, response = 0.25)

# For each column of `design`, the `estimate` and `std_error` for each column of
# `y`, and the `df`. `own` is the design of the terms that vary within `units`.
# A column that cannot be estimated or tested has NA.
design_effects <- function(y, design, own, units) {
  reduced <- unit_estimates(cbind(design, y), own, units)
  terms <- seq_len(ncol(design))
  x <- reduced$values[, terms, drop = FALSE]
  sizes <- pmax(sqrt(colSums(x^2)), .Machine$double.xmin)
  parts <- svd(scale_columns(x, 1 / sizes))
  kept <- parts$d > 1e-9 * max(parts$d)
  basis <- parts$u[, kept, drop = FALSE]
  directions <- parts$v[, kept, drop = FALSE]
  y <- reduced$values[, -terms, drop = FALSE]
  residuals <- y - basis %*% crossprod(basis, y)
  lapply(terms, function(j) {
    if (sum(directions[j, ]^2) < 1 - 1e-8) {
      return(list(estimate = NA_real_, std_error = NA_real_, df = NA_real_))
    }
    weights <- drop(basis %*% (directions[j, ] / parts$d[kept])) / sizes[j]
    errors <- unit_scatter(weights, basis, residuals, reduced$layouts)
    errors$df <- min(errors$df, max(units) - 1)
    c(list(estimate = drop(weights %*% y)), errors)
  })
}

# The `values` as each unit's own estimates, scaled so that they would have
# variance 1. Units with the same design share one of the `layouts`: a matrix
# with a column of their rows for each.
unit_estimates <- function(values, own, units) {
  own <- zap_columns(within_units(unit_columns(own), units))
  root <- if (any(own != 0)) inverse_root(crossprod(own) / nrow(own))
  own <- cbind(
    rep(sqrt(working_variances[["level"]]), nrow(own)),
    if (!is.null(root)) sqrt(working_variances[["response"]]) * own %*% t(root)
  )
  sums <- \(x) lapply(seq_len(ncol(own)), \(i) rowsum(own[, i] * x, units))
  grams <- do.call(cbind, sums(own))
  products <- sums(values)
  keys <- do.call(paste, as.data.frame(round(grams, 7) + 0))
  parts <- lapply(split(seq_along(keys), match(keys, keys)), function(members) {
    spectrum <- eigen(matrix(grams[members[1], ], ncol(own)), TRUE)
    kept <- spectrum$values > 1e-9 * spectrum$values[1]
    sizes <- spectrum$values[kept]
    turn <- t(spectrum$vectors[, kept, drop = FALSE]) / sqrt(sizes + sizes^2)
    flat <- do.call(rbind, lapply(products, function(x) c(x[members, ])))
    list(
      values = matrix(turn %*% flat, ncol = ncol(values)),
      shape = c(sum(kept), length(members))
    )
  })
  shapes <- lapply(parts, `[[`, "shape")
  before <- cumsum(c(0, vapply(shapes, prod, numeric(1))))
  list(
    values = do.call(rbind, lapply(parts, `[[`, "values")),
    layouts = Map(
      function(shape, start) array(start + seq_len(prod(shape)), shape),
      shapes, utils::head(before, -1)
    )
  )
}

# The error of the estimate that has these `weights`. Units of one layout pool
# their scatter, so a balanced design gets the analysis of variance. Otherwise
# this is a sandwich, unbiased under the working variances, with the degrees of
# freedom of Bell and McCaffrey (2002).
unit_scatter <- function(weights, basis, residuals, layouts) {
  variance <- trace <- squares <- 0
  inner <- matrix(0, ncol(basis), ncol(basis))
  for (rows in layouts) {
    form <- tcrossprod(matrix(weights[rows], nrow(rows))) / sum(weights^2)
    share <- sum(diag(form))
    if (share < 1e-12) next
    times <- function(x) matrix(form %*% matrix(x, nrow(rows)), nrow(x))
    u <- basis[rows, , drop = FALSE]
    expected <- ncol(rows) * share - sum(u * times(u))
    # The model fits these units exactly, so they cannot show their error.
    if (expected < 1e-8 * share) {
      return(list(std_error = NA_real_, df = NA_real_))
    }
    scale <- share / expected
    left <- residuals[rows, , drop = FALSE]
    variance <- variance + scale * colSums(left * times(left))
    trace <- trace + share
    squares <- squares +
      scale^2 * (ncol(rows) * sum(form^2) - 2 * sum(times(u)^2))
    inner <- inner + scale * crossprod(u, times(u))
  }
  list(
    std_error = sqrt(variance * sum(weights^2)),
    df = round(trace^2 / (squares + sum(inner^2)), 6)
  )
}
