# The step that fills the gaps, takes out the covariates, the depth and the
# units, and scales each variable. It adds the `standardized` samples.

learn_standardizing <- function(table, options, runtime) {
  covariates <- with_depth_terms(table, table$recipe$scaling)
  levels <- column_levels(covariates)
  levels[names(table$covariate_levels)] <- table$covariate_levels
  design <- if (!is.null(covariates)) design_matrix(covariates, levels)
  units <- if (identical(options[["compare"]], "within")) {
    row_units(table)
  } else {
    repeated_units(table)
  }
  gaps <- gap_matrix(table$values)
  weights <- table[["weights"]]
  values <-
    fill_gaps(table$values, gaps, cbind(design, unit_design(units)), weights)
  # The recipe must also suit shallow samples, so depth does not weigh in it.
  given <- given_weights(table)
  samples <- standardize(
    values, runtime,
    memory = if (is.null(table$shares)) "new" else "none",
    design = design, weights = given
  )
  check_degrees(samples)
  table$recipe <- c(table$recipe, linear_part(samples))
  if (!is.null(design)) table$recipe$adjustment$levels <- levels
  # A part of the samples cannot show how all of the units compare.
  if (!is.null(units) && ncol(values) > 1 && !table$partial) {
    samples <- unit_samples(values, design, table, samples$sd, options, runtime)
    check_degrees(samples)
  } else if (!is.null(table$shares)) {
    samples <- standardize(values, runtime, design = design, weights = weights)
  }
  if (!identical(samples$compared, "between")) {
    rules <- correlation_rules(table$values, gaps, options, weights)
    samples <- with_rules(samples, rules, gaps)
    samples$orders <- table[["orders"]][table$variables]
    samples$strata <- units %||% finest_grouping(covariates)
  }
  table$standardized <- samples
  table
}

check_degrees <- function(samples) {
  if (samples$degrees < min_samples - 1) {
    abort(
      "size", "`adjust` takes up all but ", samples$degrees + 1, " of the ",
      if (identical(samples$compared, "between")) "units" else "samples", "; ",
      min_samples, " must be left. Is a column of IDs among the covariates?"
    )
  }
}

# What standardize() did, as a part of a recipe. The fitted part of a sample is
# the `center`, plus its design less the `means`, times the `slopes`.
linear_part <- function(samples) {
  part <- list(center = samples$center, scale = samples$sd)
  if (!is.null(samples$design)) {
    roots <- sample_roots(samples)
    means <- colSums(samples$design * roots^2) / sum(roots^2)
    centred <- roots * t(t(samples$design) - means)
    slopes <- qr.coef(qr(centred), samples$basis) %*% t(samples$coordinates)
    slopes[is.na(slopes)] <- 0
    part$adjustment <- list(means = means, slopes = slopes)
  }
  part
}

apply_standardizing <- function(table, recipe, runtime) {
  table$standardized <- standardize_block(
    table$values, fitted_design(table, recipe),
    recipe_of(recipe, match(table$variables, recipe$variables))
  )
  table
}

# Samples in the standard units of a linear_part(), laid out as by
# standardize(). `filled` has the values with their fitted part in each gap.
standardize_block <- function(values, design, linear) {
  basis <- matrix(1, nrow(values), 1)
  offset <- cbind(linear$center %||% numeric(ncol(values)))
  if (!is.null(design)) {
    basis <- cbind(basis, t(t(design) - linear$adjustment$means))
    offset <- cbind(offset, t(linear$adjustment$slopes))
  }
  gaps <- gap_matrix(values)
  if (!is.null(gaps)) {
    values <- with_fills(values, rowSums(
      basis[gaps@i + 1L, , drop = FALSE] *
        offset[entry_columns(gaps), , drop = FALSE]
    ))
  }
  left <- if (is_sparse(values)) values else values - tcrossprod(basis, offset)
  factors <- ifelse(linear$scale > 0, 1 / linear$scale, 0)
  list(
    values = scale_columns(left, factors), basis = basis,
    offset = offset * factors, degrees = nrow(values), gaps = gaps,
    filled = values
  )
}

# The design of the table's covariates and depth in the recipe's coding, or NULL
# if there is none.
fitted_design <- function(table, recipe) {
  covariates <- with_depth_terms(table, recipe$scaling)
  for (name in names(covariates)) {
    x <- covariates[[name]]
    levels <- recipe$adjustment$levels[[name]]
    unseen <- if (is.null(levels)) x[is_text(x)] else x[!x %in% levels]
    if (length(unseen) > 0) {
      abort(
        "names", "The fit knows no effect of ", name_list(name), " for ",
        name_list(unique(unseen)), "."
      )
    }
  }
  if (!is.null(covariates)) design_matrix(covariates, recipe$adjustment$levels)
}
