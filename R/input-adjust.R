# Covariates that are regressed out of every variable.

# The columns of a data frame `x` that are covariates, units or weights.
annotation_columns <- function(x, about) {
  if (inherits(x, "covclust_data")) x <- x[["annotation"]]
  if (is.data.frame(x)) {
    unlist(lapply(c("adjust", "unit", "weights"), function(arg) {
      column_references(about[[arg]], x, nrow(x), arg)
    }))
  }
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
    table <- take_samples(table, !lacking)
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

# Adds the covariates of an adjusted fit to a table of later samples. By default
# they are looked up, by the fit's names, in its own annotation. Samples that
# are adjusted `afresh` may have other covariates, or none.
with_fit_covariates <- function(table, adjust, afresh) {
  wanted <- table$recipe[["adjust"]]
  na <- table$recipe$na
  if (is.null(adjust) && all(wanted %in% names(table$annotation))) {
    adjust <- wanted
  } else if (is.null(adjust)) {
    tell <- if (afresh) inform else function(...) abort("argument", ...)
    tell(
      "The fit was adjusted for ", name_list(wanted), ", but `", table$arg,
      "` is not. Pass these samples' values in `adjust`."
    )
  }
  if (afresh || is.null(adjust)) {
    return(with_given_covariates(table, adjust, na))
  }
  if (is.null(wanted)) {
    abort("argument", "`adjust` is given, but the fit was not adjusted.")
  }
  frame <- read_annotation(adjust, table, "adjust")
  if (length(wanted) == 1 && length(frame) == 1) names(frame) <- wanted
  if (!all(wanted %in% names(frame))) {
    abort(
      "names", "`adjust` lacks ", name_list(setdiff(wanted, names(frame))), "."
    )
  }
  with_covariates(table, frame[wanted], na)
}

# The categorical covariate with the most groups, or NULL.
finest_grouping <- function(covariates) {
  counts <- lengths(column_levels(covariates))
  if (any(counts > 0)) covariates[[which.max(counts)]]
}
