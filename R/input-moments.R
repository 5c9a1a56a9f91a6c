# Standardised samples, which are what the core reads: a list of their `values`,
# each variable's `sd`, and their `degrees` of freedom. Where it also holds a
# `correlation` matrix, that stands for the values' own. A covariance matrix
# gives only that.

# Centres the columns, regresses out those of `design` and scales them to unit
# length, after multiplying each row by its entry of `scales` and by the root of
# its `weights`. Only the weights change how many samples count. Sparse values
# stay sparse: they stand for values - basis %*% t(offset). They take "new"
# `memory`, the "same" as they had, or "none" if only the rest is wanted.
standardize <- function(values, runtime, scales = rep(1, nrow(values)),
                        memory = "new", design = NULL, weights = NULL) {
  weights <- counting_weights(weights)
  scales <- scales * sqrt(weights %||% 1)
  basis <- design_basis(design, scales)
  result <- core_standardize(values, scales, basis, memory, runtime)
  degrees <- weighted_degrees(nrow(values), ncol(basis), weights)
  list(
    values = if (memory != "none") with_values(values, result$values),
    basis = basis, offset = result$offset, degrees = degrees, design = design,
    weights = weights, coordinates = result$coordinates, norms = result$norms,
    center = result$coordinates[, 1] / sqrt(sum(scales^2)),
    sd = result$norms / sqrt(max(degrees, 1))
  )
}

sample_roots <- function(samples) {
  n <- nrow(samples$values %||% samples$basis)
  sqrt(samples[["weights"]] %||% rep(1, n))
}

# An orthonormal basis of the design with its rows scaled, with the `scales`
# first. Centring keeps a large mean, as of a date, from passing for a constant.
design_basis <- function(design, scales) {
  basis <- matrix(scales / sqrt(sum(scales^2)))
  if (length(design) == 0) {
    return(basis)
  }
  decomposition <- qr(cbind(basis, scales * t(t(design) - colMeans(design))))
  others <- seq_len(decomposition$rank)[-1]
  cbind(basis, qr.Q(decomposition)[, others, drop = FALSE])
}

# Samples could have taken each other's places only within a stratum.
sample_strata <- function(samples) {
  strata <- samples$strata %||% integer(nrow(samples$values))
  match(strata, unique(strata))
}

has_samples <- function(samples) !is.null(samples$values)

# Some `rows` of the samples, or all with `scales`, standardised afresh and in
# the data's units.
restandardize <- function(samples, runtime, rows = NULL, scales = NULL) {
  take <- function(x) if (is.null(rows)) x else x[rows, , drop = FALSE]
  values <- take(samples$values)
  weights <- samples[["weights"]][rows %||% TRUE]
  if (!is.null(weights)) {
    values <- scale_rows(values, 1 / sqrt(weights), runtime)
  }
  part <- standardize(
    values, runtime, scales %||% rep(1, nrow(values)),
    memory = if (is.null(weights)) "new" else "same",
    design = take(samples$design), weights = weights
  )
  part$norms <- part$norms * samples$norms
  part$sd <- part$sd * samples$norms
  part$strata <- samples$strata[rows %||% TRUE]
  with_rules(part, samples$rules, take(samples$gaps))
}

subset_variables <- function(samples, columns) {
  samples$sd <- samples$sd[columns]
  samples$norms <- samples$norms[columns]
  samples$orders <- samples[["orders"]][columns]
  if (is_sparse(samples$values)) {
    samples$offset <- samples$offset[columns, , drop = FALSE]
  }
  samples$values <- samples$values[, columns, drop = FALSE]
  samples$gaps <- samples$gaps[, columns, drop = FALSE]
  if (!is.null(samples$rules$steps)) {
    samples$rules$steps <- samples$rules$steps[columns, , drop = FALSE]
  }
  samples$correlation <- samples$correlation[columns, columns, drop = FALSE]
  samples
}

dense_samples <- function(samples) {
  values <- as.matrix(samples$values)
  if (!is_sparse(samples$values)) {
    return(values)
  }
  values - tcrossprod(samples$basis, samples$offset)
}

# The samples times a variables x scores matrix, which may be sparse.
combine_variables <- function(samples, weights, runtime) {
  values <- samples$values
  if (is_sparse(values)) {
    return(as.matrix(values %*% weights) - samples$basis %*%
      as.matrix(Matrix::crossprod(samples$offset, weights)))
  }
  if (!is_sparse(weights)) {
    return(core_product(values, weights, runtime))
  }
  core_times_sparse(values, matrix_values(weights, "weights"), runtime)
}

# The most variables whose correlation matrix is formed to save time.
max_formed_variables <- 5000

# Only the correlation matrix, where there is one or that is the smaller.
as_moments <- function(samples, runtime, most = max_formed_variables) {
  p <- length(samples$sd)
  if (is.null(samples$correlation) &&
    (p > most || p^2 > 1.5 * stored_count(samples$values))) {
    return(samples)
  }
  list(
    correlation = samples$correlation %||% core_correlation(samples, runtime),
    sd = samples$sd, degrees = samples$degrees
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

# `copies` of the samples, and their correlation matrix if there is one.
input_doubles <- function(input, copies = 1) {
  samples <- input$samples
  copies * stored_count(samples$values) + length(samples$correlation)
}

# How many equal samples are worth as much (Kish 1965).
effective_count <- function(weights) sum(weights)^2 / sum(weights^2)

# Weights that sum to that count, or NULL if they are equal.
counting_weights <- function(weights) {
  if (length(weights) > 0 && min(weights) < (1 - 1e-12) * max(weights)) {
    weights <- pmax(weights / max(weights), 1e-30)
    weights * sum(weights) / sum(weights^2)
  }
}

# The degrees of freedom that so many `terms`, with the mean, leave of `n`
# samples with counting_weights().
weighted_degrees <- function(n, terms, weights) {
  degrees <- n - as.double(terms)
  if (is.null(weights)) {
    return(degrees)
  }
  max(degrees * (sum(weights) - 1) / (n - 1), min(degrees, min_samples - 1))
}

with_rules <- function(samples, rules, gaps) {
  samples$rules <- rules
  samples$gaps <- gaps
  if (isTRUE(rules$pairwise)) {
    # The gaps added nothing to the sums of squares.
    lost <- as.vector(Matrix::crossprod(gaps, sample_roots(samples)^2))
    samples$sd <- samples$norms / sqrt(pmax(samples$degrees - lost, 1))
  }
  samples
}
