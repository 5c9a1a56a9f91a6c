# From clean values to what the core reads.

# Centres the columns, regresses out those of `design` and scales them to unit
# length, after multiplying the rows by `weights`. Sparse values stay sparse:
# they stand for values - basis %*% t(offset).
standardize <- function(values, runtime, weights = rep(1, nrow(values)),
                        in_place = FALSE, design = NULL) {
  basis <- matrix(weights / sqrt(sum(weights^2)))
  if (!is.null(design)) {
    decomposition <- qr(cbind(basis, weights * design))
    others <- seq_len(decomposition$rank)[-1]
    basis <- cbind(basis, qr.Q(decomposition)[, others, drop = FALSE])
  }
  result <- core_standardize(values, weights, basis, in_place, runtime)
  degrees <- nrow(values) - as.double(ncol(basis))
  list(
    values = with_values(values, result$values), basis = basis,
    offset = result$offset, degrees = degrees, design = design,
    coordinates = result$coordinates,
    center = result$coordinates[, 1] / sqrt(sum(weights^2)),
    sd = result$norms / sqrt(max(degrees, 1))
  )
}

with_values <- function(template, values) {
  if (!is_sparse(template)) {
    return(values)
  }
  template@x <- values
  template
}

has_samples <- function(samples) !is.null(samples$values)

# Some of the standardised samples, standardised afresh. `sd` stays in the units
# of `samples$sd`.
subset_samples <- function(samples, rows, runtime) {
  part <- standardize(samples$values[rows, , drop = FALSE], runtime,
    design = samples$design[rows, , drop = FALSE]
  )
  part$sd <- part$sd * sqrt(samples$degrees) * samples$sd
  part
}

subset_variables <- function(samples, columns) {
  samples$sd <- samples$sd[columns]
  if (!has_samples(samples)) {
    samples$correlation <- samples$correlation[columns, columns]
    return(samples)
  }
  if (is_sparse(samples$values)) {
    samples$offset <- samples$offset[columns, , drop = FALSE]
  }
  samples$values <- samples$values[, columns, drop = FALSE]
  samples
}

# The most variables whose correlation matrix is formed to save time.
max_formed_variables <- 5000

# Replaces the samples by their correlation matrix where that is the smaller.
as_moments <- function(samples, runtime, most = max_formed_variables) {
  p <- length(samples$sd)
  worthwhile <- has_samples(samples) && p <= most &&
    p^2 <= 1.5 * stored_count(samples$values)
  if (!worthwhile) {
    return(samples)
  }
  list(
    correlation = core_correlation(samples, runtime), sd = samples$sd,
    degrees = samples$degrees
  )
}

# Knots in the stored map from values to scores. With these, linear
# interpolation errs by far less than the scores' sampling error.
score_knot_count <- 33

# The normal scores of each column, and the knots that extend them to new data.
normal_scores <- function(values, runtime) {
  n <- nrow(values)
  table <- stats::qnorm(seq(1, n, by = 0.5) / (n + 1))
  places <- if (n <= score_knot_count) {
    seq_len(n)
  } else {
    even_scores <- seq(table[1], -table[1], length.out = score_knot_count)
    unique(as.integer(round(stats::pnorm(even_scores) * (n + 1))))
  }
  result <- core_rank_scores(values, table, places, runtime)
  list(
    values = with_values(values, result$values),
    knots = list(values = result$knot_values, scores = result$knot_scores)
  )
}

# Models in the data's own units multiply up to four scales, which must not
# underflow.
check_scale_range <- function(sd) {
  if (min(sd) < 1e-70 * max(sd)) {
    abort(
      "infinite", "The standard deviations in `x` range from ",
      signif(min(sd), 1), " to ", signif(max(sd), 1), ", and this model ",
      "compares them. Standardise the data, or use `covclust()`."
    )
  }
}

input_doubles <- function(input) {
  stored_count(input$samples$values %||% input$samples$correlation)
}
