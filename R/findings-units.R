# The test of a trait whose samples come in units. It takes two views of the
# trait: between the units' means, and within each unit.

# As f_test(), which it equals if the trait belongs to whole units of one size.
unit_test <- function(y, design, controls, units) {
  if (ncol(design) == 0 || ncol(y) == 0) {
    return(untested(max(units)))
  }
  # No level of a categorical trait is the baseline of the others.
  if (ncol(design) > 1) design <- cbind(design, 1 - rowSums(design))
  design <- center_columns(design)
  design <- design / max(abs(design), .Machine$double.xmin)
  y <- unit_columns(y)
  parts <- split_by_units(
    y, design, unit_columns(controls[, -1, drop = FALSE]), units
  )
  views <- Filter(length, lapply(parts$views, weigh_view, parts$rest))
  if (length(views) == 0) {
    return(untested(max(units)))
  }
  tests <- lapply(seq_len(ncol(y)), function(k) {
    useful <- useful_views(lapply(views, function(view) view(k)))
    join_views(useful, length(views) == 2 && "between" %in% names(useful))
  })
  result <- do.call(Map, c(c, tests))
  unknown <- c("correlation", "statistic", "p_value")
  result[unknown] <- lapply(result[unknown], replace, colSums(y^2) == 0, NA)
  result
}

# Centred, and of length 1 or 0.
unit_columns <- function(x) {
  # The mean of a constant column can be off by rounding.
  x <- center_columns(x - rep(x[1, ], each = nrow(x)))
  sizes <- pmax(colSums(abs(x)), .Machine$double.xmin)
  t(unit_rows(t(x) / sizes))
}

# What is left of a column of length 1 may be mere rounding error.
zap_columns <- function(x) scale_columns(x, colSums(x^2) > 1e-16)

# Three independent parts of the samples. The `views` have rows of `y`, `design`
# and `controls`, with the `unit` of each row and its `error` variance over that
# of one sample. The rows `between` are the units' means, and those `within`
# their own slopes. The `rest` tells only of the controls and the noise.
split_by_units <- function(y, design, controls, units) {
  slopes <- unit_slopes(within_units(design, units), units)
  project <- function(x) as.matrix(Matrix::crossprod(slopes$basis, x))
  rest_of <- function(x) {
    within_units(x, units) - as.matrix(slopes$basis %*% project(x))
  }
  controls <- cbind(1, controls)
  left <- zap_columns(rest_of(controls))
  inner <- qr(left)
  rows <- seq_along(units) <= inner$rank
  rotated <- qr.qty(inner, rest_of(y))
  between <- lapply(
    list(y = y, design = design, controls = controls), unit_means, units
  )
  list(
    views = list(
      between = c(
        between, list(unit = seq_len(max(units)), error = 1 / tabulate(units))
      ),
      within = list(
        y = project(y) / slopes$size, design = slopes$directions,
        controls = zap_columns(project(controls)) / slopes$size,
        unit = slopes$unit, error = slopes$size^-2
      )
    ),
    rest = list(
      y = rotated[rows, , drop = FALSE],
      controls = qr.qty(inner, left)[rows, , drop = FALSE],
      squares = colSums(rotated[!rows, , drop = FALSE]^2),
      df = length(units) - max(units) - length(slopes$size) - inner$rank
    )
  )
}

# The `directions` in which the design varies within each `unit`, the `size` of
# that variation, and an orthonormal `basis` of it over the samples.
unit_slopes <- function(design, units) {
  members <- split(seq_along(units), units)
  varying <- which(rowsum(rowSums(design^2), units) > 1e-16)
  parts <- lapply(members[varying], function(rows) {
    part <- svd(design[rows, , drop = FALSE])
    kept <- part$d > 1e-8
    list(u = part$u[, kept], d = part$d[kept], v = part$v[, kept])
  })
  each <- function(name) as.double(unlist(lapply(parts, `[[`, name)))
  unit <- rep(varying, lengths(lapply(parts, `[[`, "d")))
  list(
    unit = unit, size = each("d"),
    directions = matrix(each("v"), ncol = ncol(design), byrow = TRUE),
    basis = Matrix::sparseMatrix(
      as.integer(unlist(members[unit])),
      rep(seq_along(unit), lengths(members[unit])),
      x = each("u"), dims = c(length(units), length(unit))
    )
  )
}

# A few units say little of how much they differ. Too low a guess gives the
# large ones too much weight, so this quantile of what is plausible is taken.
cautious_quantile <- 0.75

# A function that gives the view's evidence for a column of `y`, or NULL if it
# has none. A row's variance is its error, plus a spread that all units share.
weigh_view <- function(view, rest) {
  if (length(unique(view$unit)) < 2) {
    return(NULL)
  }
  typical <- stats::median(view$error)
  spreads <- typical * 10^seq(-3, 4, by = 0.2)
  if (fit_view(typical, view, rest)$df < 1) {
    return(NULL)
  }
  fits <- lapply(spreads, fit_view, view, rest)
  likelihoods <- do.call(rbind, lapply(fits, `[[`, "likelihood"))
  prior <- spreads / (spreads + typical)^1.5
  function(k) {
    mass <- cumsum(prior * exp(likelihoods[, k] - max(likelihoods[, k])))
    chosen <- which.max(mass >= cautious_quantile * max(mass))
    view_evidence(fits[[chosen]], k, view$unit)
  }
}

# Weighted least squares, with the restricted log-likelihood of the `spread`.
fit_view <- function(spread, view, rest) {
  roots <- c(1 / sqrt(view$error + spread), rep(1, nrow(rest$y)))
  controls <- qr(roots * rbind(zap_columns(view$controls), rest$controls))
  design <- qr.resid(controls, roots * rbind(
    view$design, matrix(0, nrow(rest$y), ncol(view$design))
  ))
  # The controls may explain some of the trait, or all of it.
  parts <- svd(design)
  kept <- parts$d > 1e-7 * max(roots)
  basis <- parts$u[, kept, drop = FALSE]
  y <- qr.resid(controls, roots * rbind(view$y, rest$y))
  residuals <- y - basis %*% crossprod(basis, y)
  df <- if (any(kept)) nrow(y) - controls$rank - sum(kept) else 0
  squares <- colSums(residuals^2) + rest$squares + 1e-24
  sizes <- c(diag(controls$qr)[seq_len(controls$rank)], parts$d[kept])
  list(
    design = basis %*% (t(parts$v) * parts$d)[kept, , drop = FALSE],
    basis = basis, y = y, residuals = residuals, df = df,
    variance = squares / (df + rest$df),
    likelihood = sum(log(roots)) - sum(log(abs(sizes))) -
      (df + rest$df) / 2 * log(squares)
  )
}

# The rows of the `design` and of `y`, scaled by the scatter of the units alone.
# The `information` allows for the noise within them too, and so is steadier.
view_evidence <- function(fit, k, unit) {
  residuals <- fit$residuals[, k]
  variance <- max(sum(residuals^2) / fit$df, 1e-24)
  list(
    design = fit$design / sqrt(variance), y = fit$y[, k] / sqrt(variance),
    unit = c(unit, rep(0, length(residuals) - length(unit))), df = fit$df,
    information = crossprod(fit$design) / max(variance, fit$variance[k]),
    sphericity = if (anyDuplicated(unit)) {
      sphericity(rowsum((fit$basis * residuals)[seq_along(unit), ], unit))
    } else {
      1
    }
  )
}

# Huynh and Feldt's (1976) share of the degrees of freedom that is left if the
# units scatter more in some `contrasts` of a trait's levels than in others.
sphericity <- function(contrasts) {
  products <- crossprod(contrasts)
  rough <- sum(diag(products))^2 / sum(products^2)
  m <- nrow(contrasts)
  effective <- (m * rough - 2) / max(m - 1 - rough, 1e-8)
  min(max(effective, 1, na.rm = TRUE) / ncol(contrasts), 1)
}

# A view with less of the information than this adds hardly any power. It can
# still bring in an effect of its own, as the visit does to age at each visit.
least_view_share <- 0.1

# How many of the trait's contrasts each of the `matrices` accounts for.
information_shares <- function(matrices) {
  root <- inverse_root(Reduce(`+`, matrices))
  vapply(matrices, function(x) sum((root %*% x) * root), numeric(1))
}

useful_views <- function(views) {
  df <- vapply(views, `[[`, numeric(1), "df")
  views <- views[df >= min(2, max(df))]
  shares <- information_shares(lapply(views, `[[`, "information"))
  views[shares >= least_view_share]
}

# One F test from one view or both. Weights that are estimated cost some
# precision (Meier 1953), and the degrees of freedom are Satterthwaite's.
join_views <- function(views, means_respond) {
  each <- function(name) lapply(views, `[[`, name)
  design <- do.call(rbind, each("design"))
  y <- unlist(each("y"))
  unit <- unlist(each("unit"))
  df <- unlist(each("df"))
  x <- tcrossprod(design, inverse_root(crossprod(design)))
  effects <- crossprod(x, y)
  shares <- information_shares(lapply(each("design"), crossprod)) / ncol(x)
  statistic <- mean(effects^2)
  if (means_respond) {
    # A unit's own response shows in its mean as well as its slope. Leaving out
    # each unit in turn allows for that.
    changes <- rowsum(x * drop(y - x %*% effects), unit) /
      pmax(1 - rowsum(x^2, unit), 0.01)
    statistic <- statistic / max(sum(changes^2) / ncol(x), 1) /
      (1 + 4 * sum(shares * (1 - shares) / df))
  }
  units <- length(setdiff(unit, 0))
  degrees <- c(ncol(x), min(1 / sum(shares^2 / df), (units - 1) * ncol(x))) *
    (1 - sum(shares * (1 - unlist(each("sphericity")))))
  degrees <- round(degrees, 6)
  sign <- if (ncol(design) == 1) sign(sum(design * y)) else 1
  list(
    correlation = sign / sqrt(1 + degrees[2] / degrees[1] / statistic),
    statistic = statistic, df = degrees[1], df_residual = degrees[2],
    p_value = stats::pf(statistic, degrees[1], degrees[2], lower.tail = FALSE),
    compared = if (length(views) == 1) names(views) else "both", units = units
  )
}
