# Samples that were standardised apart, as one set.

# The `parts` on top of each other, each with its share of every variable's
# variance. A variable that is constant in some parts is made up by the others.
stack_samples <- function(parts, shares) {
  each <- function(name) lapply(unname(parts), `[[`, name)
  covered <- Reduce(`+`, Map(\(sd, share) share * (sd > 0), each("sd"), shares))
  factors <- ifelse(covered > 0, 1 / sqrt(covered), 0)
  sparse <- all(vapply(each("values"), is_sparse, logical(1)))
  values <- if (sparse) each("values") else lapply(parts, dense_samples)
  values <- join_blocks(Map(`*`, values, sqrt(shares)))
  list(
    values = if (all(abs(covered - 1) < 1e-12)) values else
      scale_columns(values, factors),
    basis = as.matrix(Matrix::bdiag(each("basis"))),
    offset = if (sparse) {
      factors * do.call(cbind, Map(`*`, each("offset"), sqrt(shares)))
    }
  )
}

# The variables at these `places`, and a constant one for each NA.
placed_variables <- function(samples, places) {
  if (identical(places, seq_along(samples$sd))) {
    return(samples)
  }
  known <- !is.na(places)
  samples <- subset_variables(samples, replace(places, !known, 1L))
  if (!all(known)) {
    samples$sd <- samples$sd * known
    samples$orders <- if (!is.null(samples$orders)) samples$orders * known
    if (is_sparse(samples$values)) samples$offset <- samples$offset * known
    if (has_samples(samples)) {
      samples$values <- scale_columns(samples$values, known)
    }
    if (!is.null(samples$correlation)) {
      samples$correlation <- samples$correlation * tcrossprod(known)
    }
  }
  samples
}

# With so many degrees of freedom a unit has variances of its own, good to about
# a third. It is then a subject.
least_subject_degrees <- 20

are_subjects <- function(units, terms) {
  stats::median(tabulate(units)) - 1 - terms >= least_subject_degrees
}

# As standardize(), but each unit is adjusted and scaled by itself, as the
# cohorts of a list are. So no unit rules by its amplitude.
subject_samples <- function(values, design, weights, units, runtime) {
  check_memory(
    3 * as.double(length(units)) * max(units) * (1 + NCOL(design)),
    "Comparing within the units",
    "Pass `covclust()` a list with the data of each unit."
  )
  rows <- split(seq_along(units), units)
  parts <- lapply(rows, function(own) {
    standardize(
      values[own, , drop = FALSE], runtime,
      design = design[own, , drop = FALSE], weights = weights[own]
    )
  })
  weights <- counting_weights(weights)
  sizes <- unlist(Map(function(part, own) {
    (length(own) - ncol(part$basis)) * mean(weights[own] %||% 1)
  }, parts, rows))
  shares <- subject_shares(sizes)
  samples <- stack_samples(parts, shares)
  back <- order(unlist(rows, use.names = FALSE))
  samples$values <- samples$values[back, , drop = FALSE]
  samples$basis <- samples$basis[back, , drop = FALSE]
  sd <- pooled_sd(parts, shares)
  degrees <- weighted_degrees(length(units), ncol(samples$basis), weights) *
    capped_worth(sizes)
  c(samples, list(
    degrees = degrees, weights = weights, sd = sd, norms = sd * sqrt(degrees),
    design = samples$basis / sqrt(weights %||% 1), subjects = max(units)
  ))
}

# No square can overflow.
pooled_sd <- function(parts, shares) {
  sds <- unname(lapply(parts, `[[`, "sd"))
  largest <- do.call(pmax, c(sds, .Machine$double.xmin))
  largest * sqrt(drop((do.call(cbind, sds) / largest)^2 %*% shares))
}

# Up to so many cohorts, each of them must show a cluster. Among more, no one of
# them may have a veto.
most_strict_cohorts <- 3

are_many <- function(count) isTRUE(count > most_strict_cohorts)

# How many of `count` cohorts or subjects must agree.
quorum <- function(count) {
  if (are_many(count)) count %/% 2 + 1 else count
}

# Each counts by its size. But among many, none counts for more than a third,
# which the rest can outvote.
subject_shares <- function(sizes) {
  if (are_many(sum(sizes > 0))) {
    largest <- sort(sizes, decreasing = TRUE)[1:2]
    sizes <- pmin(sizes, min((sum(sizes) - cumsum(c(0, largest))) / 3:1))
  }
  unname(proportions(sizes))
}

# The share of the samples' worth that this limit leaves.
capped_worth <- function(sizes) {
  worth <- 1 / sum((subject_shares(sizes)^2 / proportions(sizes))[sizes > 0])
  round(worth, 12)
}

has_many_subjects <- function(samples) are_many(samples[["subjects"]])
