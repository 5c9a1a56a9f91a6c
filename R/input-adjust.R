# Covariates that are regressed out of every variable.

# The columns of a data frame `x` that are covariates or units.
annotation_columns <- function(x, adjust, unit) {
  if (is.data.frame(x)) {
    c(
      column_references(adjust, x, nrow(x), "adjust"),
      column_references(unit, x, nrow(x), "unit")
    )
  }
}

# The user's covariates of an adjusted fit, without those for depth.
fit_covariates <- function(fit) {
  names <- setdiff(names(fit$recipe$adjustment$levels), depth_terms)
  if (length(names) > 0) names
}

# Adds the `covariates` of the table's samples. Under `na = "omit"`, samples
# that lack one are dropped.
with_covariates <- function(table, frame, na) {
  table$covariates <- frame
  lacking <- !stats::complete.cases(frame)
  if (na == "omit" && any(lacking)) {
    inform(
      "Dropping ", count_of(sum(lacking), "sample"), " for missing values of ",
      name_list(names(Filter(anyNA, frame))), "."
    )
    table <- drop_samples(table, which(lacking))
  }
  usable <- function(x) !anyNA(x) && (is_categorical(x) || all(is.finite(x)))
  bad <- names(Filter(Negate(usable), table$covariates))
  if (length(bad) > 0) {
    abort(
      "missing", "`adjust` has missing or infinite values in ", name_list(bad),
      ". Fill them in, or use `na = \"omit\"` to drop the missing ones."
    )
  }
  table
}

with_given_covariates <- function(table, adjust, na) {
  if (is.null(adjust)) {
    return(table)
  }
  covariates <- read_annotation(adjust, table, "adjust")
  table <- with_covariates(table, covariates, na)
  report_codes(table$covariates)
  table
}

# Batches are often numbered, and would then be fitted as a trend.
report_codes <- function(covariates) {
  like_codes <- function(x) {
    is.numeric(x) && all(x %in% 0:20) && length(unique(x)) > 2
  }
  codes <- names(Filter(like_codes, covariates))
  if (length(codes) > 0) {
    inform(
      "Adjusting for a linear trend in ", name_list(codes), ". If the numbers ",
      "stand for groups, such as batches, make them a `factor()`."
    )
  }
}

# Standardises the residuals. Adds `adjustment`, which gives the fitted part of
# new samples as (design - means) %*% slopes.
standardize_adjusted <- function(values, covariates, runtime) {
  if (is.null(covariates)) {
    return(standardize(values, runtime))
  }
  levels <- column_levels(covariates)
  design <- design_matrix(covariates, levels)
  means <- colMeans(design)
  centred <- t(t(design) - means)
  samples <- standardize(values, runtime, design = centred)
  if (samples$degrees < min_samples - 1) {
    abort(
      "size", "`adjust` takes up all but ", samples$degrees + 1,
      " of the samples; ", min_samples, " must be left. Is a column of IDs ",
      "among the covariates?"
    )
  }
  slopes <- qr.coef(qr(centred), samples$basis) %*% t(samples$coordinates)
  samples$adjustment <- list(
    levels = levels, means = means, slopes = replace(slopes, is.na(slopes), 0)
  )
  samples
}

# Adds the covariates of an adjusted fit to a table of new samples. By default
# they are looked up, by the fit's names, in its own annotation.
with_fit_covariates <- function(table, fit, adjust, na) {
  wanted <- fit_covariates(fit)
  if (is.null(wanted)) {
    if (!is.null(adjust)) {
      abort("argument", "`adjust` is given, but the fit was not adjusted.")
    }
    return(table)
  }
  if (is.null(adjust) && !all(wanted %in% names(table$annotation))) {
    abort(
      "argument", "The fit was adjusted for ", name_list(wanted),
      ". Pass these samples' values in `adjust`."
    )
  }
  frame <- read_annotation(adjust %||% wanted, table, "adjust")
  if (length(wanted) == 1 && length(frame) == 1) names(frame) <- wanted
  if (!all(wanted %in% names(frame))) {
    abort(
      "names", "`adjust` lacks ", name_list(setdiff(wanted, names(frame))), "."
    )
  }
  with_covariates(table, frame[wanted], na)
}

# The centred design of new samples, in the fit's coding.
new_design <- function(covariates, adjustment) {
  for (name in names(covariates)) {
    x <- covariates[[name]]
    levels <- adjustment$levels[[name]]
    unseen <- if (is.null(levels)) {
      x[is_text(x)]
    } else {
      setdiff(as.character(x), levels)
    }
    if (length(unseen) > 0) {
      abort(
        "names", "The fit knows no effect of ", name_list(name), " for ",
        name_list(unique(unseen)), "."
      )
    }
  }
  t(t(design_matrix(covariates, adjustment$levels)) - adjustment$means)
}

# Adds the depth to the `covariates` of new samples, and the `design` of all.
with_new_design <- function(table, fit) {
  table$covariates <- with_depth_terms(table, table$scaling)
  if (!is.null(table$covariates)) {
    table$design <- new_design(table$covariates, fit$recipe$adjustment)
  }
  table
}
