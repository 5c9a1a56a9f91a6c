# Data that meet a fit after it was made.

# All that is needed to put new samples on the scale of the fitted ones, for the
# variables that varied. `center` is NULL if the means are unknown.
new_recipe <- function(
  variables, center, scale, knots = NULL, na = "fail",
  adjustment = NULL
) {
  list(
    variables = variables, center = center, scale = scale, knots = knots,
    na = na, adjustment = adjustment
  )
}

# Reads `newdata` and keeps the `wanted` variables, in that order, with the
# `covariates` of an adjusted fit. Missing values remain only under
# `na = "impute"` or `"pairwise"`.
read_newdata <- function(fit, newdata, wanted, adjust, na, assay, runtime,
                         arg) {
  table <- load_table(read_new_table(fit, newdata, assay, arg), arg)
  prepare_new_table(table, fit, wanted, adjust, na, runtime, arg)
}

prepare_new_table <- function(table, fit, wanted, adjust, na, runtime, arg) {
  table <-
    select_variables(scale_new_table(table, fit, runtime, arg), wanted, arg)
  table <- resolve_new_missing(table, fit, na, runtime, arg)
  with_fit_covariates(table, fit, adjust, new_na(fit, na))
}

# Depth is read from all the fit's variables that the table has.
scale_new_table <- function(table, fit, runtime, arg) {
  scaling <- fit$recipe$scaling
  if (is.null(scaling)) {
    return(table)
  }
  fitted <- scaling$variables %||% names(fit$labels)
  table <- select_variables(table, intersect(table$variables, fitted), arg)
  lowest <- scan_table(table, runtime, arg)$lowest
  check_not_negative(table, lowest, scaling$transform, arg)
  table$scaling <- scaling
  apply_scaling(table, scaling, match(table$variables, fitted), arg)
}

# By default new data are treated as the fitted data were.
new_na <- function(fit, na) {
  rules <- setdiff(na_rules, if (inherits(fit, "covclust_array")) "pairwise")
  check_choice(na %||% fit$recipe$na, rules, "na")
}

# The fit's own orientation, unless only the other side has the fit's names.
new_orientation <- function(fit, x) {
  variables <- given_names(fit)
  own <- fit$settings$variables_in %||% "columns"
  in_rows <- list(rownames(x))
  if (is.data.frame(x)) in_rows <- c(in_rows, Filter(is_text, as.list(x)))
  found <- c(
    columns = any(colnames(x) %in% variables),
    rows = any(vapply(in_rows, function(names) any(names %in% variables), TRUE))
  )
  fit$recipe$variables_in %||% if (sum(found) == 1) names(which(found)) else own
}

# The variables' names before repeated and empty ones were made unique.
given_names <- function(fit) fit$recipe$given_names %||% names(fit$labels)

resolve_new_missing <- function(table, fit, na, runtime, arg) {
  na <- new_na(fit, na)
  missing <- scan_table(table, runtime, arg)$missing
  if (any(missing > 0) && na %in% c("fail", "omit")) {
    table <- resolve_missing(table, missing, list(na = na), arg)
  }
  table
}

# The input messages were given when the fit was made, and are not repeated.
read_new_table <- function(fit, newdata, assay, arg) {
  if (missing(newdata) || is.null(newdata)) {
    abort("argument", "`", arg, "` is needed: a fit does not hold its data.")
  }
  if (inherits(newdata, "covclust_covariance")) {
    abort("type", "`", arg, "` must hold samples, not a covariance matrix.")
  }
  variables <- names(fit$labels)
  options <- list(
    assay = assay %||% fit_assay(fit, newdata, arg), keep = variables,
    transform = fit$recipe$scaling$transform, levels = fit$recipe$levels
  )
  if (is.numeric(newdata) && is.null(dim(newdata))) {
    newdata <- t(newdata)
  } else if (!is_container(newdata)) {
    options$variables_in <- new_orientation(fit, newdata)
  }
  if (is.data.frame(newdata)) options$exclude <- other_columns(newdata, fit)
  table <- suppressMessages(read_table(newdata, options, arg))
  check_repeats(table, fit, arg)
  if (is.null(table$given_names)) {
    if (ncol(table$values) != length(variables)) {
      abort(
        "names", "`", arg,
        "` has no variable names, so it must have the fit's ",
        length(variables), " variables in order, not ", ncol(table$values), "."
      )
    }
    table$variables <- variables
  }
  table
}

# The columns that are neither numbers, nor variables of the fit, nor the IDs.
other_columns <- function(frame, fit) {
  columns <- as.list(frame)
  keep <- vapply(columns, function(x) is.numeric(x) && NCOL(x) == 1, logical(1))
  keep[sample_id_column(columns, names(fit$labels))] <- TRUE
  setdiff(names(columns)[!keep], given_names(fit))
}

# Variables of one name can be told apart only by their place, and so only if
# all the names stand as they did in the fit.
check_repeats <- function(table, fit, arg) {
  given <- table$given_names
  fitted <- given_names(fit)
  if (identical(given[given %in% fitted], fitted) ||
    identical(table$variables, names(fit$labels))) {
    return(invisible())
  }
  repeated <- c(given[duplicated(given)], fitted[duplicated(fitted)])
  literal <- all(names(fit$labels)[fitted %in% repeated] %in% given) &&
    !anyDuplicated(given[given %in% fitted])
  repeated <- intersect(repeated, intersect(given, fitted[fit$labels > 0]))
  if (length(repeated) > 0 && !literal) abort_repeated(repeated, arg)
}

abort_repeated <- function(names, arg) {
  abort(
    "names", "Several variables are called ", name_list(unique(names)),
    ", and `",
    arg, "` has its variables in another order, so they cannot be told apart. ",
    "Give them unique names."
  )
}

# Those of the `wanted` variables that the table has.
present_variables <- function(wanted, table, arg) {
  absent <- setdiff(wanted, table$variables)
  if (length(absent) == length(wanted)) {
    locate_variables(wanted, table$variables, arg)
  } else if (length(absent) > 0) {
    inform(
      "`", arg, "` lacks ", big_number(length(absent)), " of the ",
      big_number(length(wanted)), " members: ", name_list(absent),
      ". Clusters are scored from the rest, and get NA if none is left."
    )
  }
  setdiff(wanted, absent)
}

locate_variables <- function(wanted, present, arg) {
  columns <- match(wanted, present)
  if (anyNA(columns)) {
    abort(
      "names", "`", arg, "` lacks ", count_of(sum(is.na(columns)), "variable"),
      " of the fit: ", name_list(wanted[is.na(columns)]), "."
    )
  }
  columns
}

select_variables <- function(table, wanted, arg) {
  columns <- locate_variables(wanted, table$variables, arg)
  if (!identical(columns, seq_along(table$variables))) {
    table$values <- table$values[, columns, drop = FALSE]
  }
  table$variables <- wanted
  table
}

# Some columns of the table as a dense matrix in the fitted samples' standard
# units. A missing value becomes 0, the fitted mean.
standardize_newdata <- function(table, columns, recipe) {
  x <- as.matrix(table$values[, columns, drop = FALSE])
  which <- match(table$variables[columns], recipe$variables)
  if (!is.null(recipe$knots)) {
    for (j in seq_along(which)) {
      x[, j] <- stats::approx(
        recipe$knots$values[, which[j]], recipe$knots$scores[, which[j]],
        xout = x[, j], rule = 2, ties = list("ordered", mean)
      )$y
    }
  }
  center <- recipe$center[which] %||% numeric(length(which))
  if (!is.null(table$design)) {
    x <- x - table$design %*% recipe$adjustment$slopes[, which, drop = FALSE]
  }
  x <- t((t(x) - center) / recipe$scale[which])
  replace(x, is.na(x), 0)
}

# Splits the table's columns into groups that are small enough to make dense.
column_chunks <- function(table, cells = 4e6) {
  columns <- seq_along(table$variables)
  width <- max(1, cells %/% max(1, nrow(table$values)))
  split(columns, (columns - 1) %/% width)
}

# The standardised table times a matrix W with one entry a row: `weights`, in
# the column `groups`.
group_scores <- function(table, recipe, groups, weights, count = max(groups)) {
  scores <- matrix(0, nrow(table$values), count)
  for (columns in column_chunks(table)) {
    x <- standardize_newdata(table, columns, recipe)
    sums <- rowsum(t(x) * weights[columns], groups[columns])
    present <- as.integer(rownames(sums))
    scores[, present] <- scores[, present] + t(sums)
  }
  scores
}

# The `wanted` variables of `newdata`, treated as the fit's were but
# standardised by their own means and spreads. Constant ones become zeros.
read_new_samples <- function(fit, newdata, wanted, adjust, na, assay, runtime,
                             arg) {
  table <- read_newdata(fit, newdata, wanted, adjust, na, assay, runtime, arg)
  options <- list(na = new_na(fit, na), transform = fit$settings$transform)
  table <- clean_table(table, options, runtime, arg)
  values <- table$values
  if (!is.null(fit$recipe$knots)) {
    values <- normal_scores(values, runtime)$values
  }
  covariates <- with_depth_terms(table, table$scaling)
  samples <- standardize_adjusted(values, covariates, runtime)
  all <- rep(TRUE, ncol(values))
  special <- special_correlations(samples, table, all, options, runtime)
  if (is.null(special)) samples else as_given_moments(special, samples$sd)
}
