# Checks the values of a table, resolves missing ones and adds `varies`.
clean_table <- function(table, options, runtime, arg) {
  check_sample_count(nrow(table$values), arg)
  table <- load_table(table, arg)
  check_memory(
    stored_count(table$values), paste0("Reading `", arg, "`"),
    "Use fewer variables or samples."
  )
  facts <- scan_table(table, runtime, arg)
  if (any(facts$missing > 0)) {
    table <- resolve_missing(table, facts$missing, options, arg)
    check_sample_count(nrow(table$values), arg)
    facts <- core_scan_columns(table$values, runtime)
  }
  if (is.null(table$shape) && is_square_symmetric(table$values)) {
    warn(
      "`", arg, "` is square and symmetric, but is being read as samples by ",
      "variables. If it holds covariances or correlations, pass ",
      "`as_covariance(", arg, ", n)`."
    )
  }
  table$facts <- facts
  table$varies <- has_spread(facts)
  table
}

# A spread of a few units in the last place is rounding, as in 0.1 + 0.2.
has_spread <- function(facts) {
  size <- pmax(abs(facts$lowest), abs(facts$highest))
  facts$highest - facts$lowest > 4 * .Machine$double.eps * size
}

stored_count <- function(values) {
  if (is_sparse(values)) length(values@x) else length(values)
}

# Beyond this, sums over the samples overflow.
largest_value <- 1e300

scan_table <- function(table, runtime, arg) {
  facts <- core_scan_columns(table$values, runtime)
  infinite <- facts$lowest < -largest_value | facts$highest > largest_value
  if (any(infinite)) {
    abort(
      "infinite", "`", arg, "` has infinite values in ",
      count_of(sum(infinite), column_noun(table)), ": ",
      name_columns(table, infinite), ". If they come from `log(0)`, use ",
      "`log1p()`; otherwise set them to NA."
    )
  }
  facts
}

resolve_missing <- function(table, missing, options, arg) {
  values <- table$values
  where <- paste0(
    count_of(sum(missing), "missing value"), " in ",
    count_of(sum(missing > 0), column_noun(table)), " (",
    name_columns(table, missing > 0), ")"
  )
  if (options$na == "fail") {
    abort(
      "missing", "`", arg, "` has ", where, ". Use `na = \"omit\"` to drop ",
      "those samples, or `na = \"impute\"` to fill them in.",
      if (is.null(table$shape)) " `na = \"pairwise\"` uses all that is known."
    )
  }
  if (options$na == "omit") {
    incomplete <- incomplete_samples(values)
    inform(
      "Dropping ", big_number(length(incomplete)), " of ",
      count_of(nrow(values), "sample"), " for ", where, "."
    )
    return(drop_samples(table, incomplete))
  }
  if (options$na == "impute") {
    inform("Imputing ", where, ".")
  } else {
    inform("Keeping all samples, and skipping ", where, ".")
  }
  table$gaps <- matrix_values(Matrix::drop0(is.na(values)), arg)
  center <- if (options$transform == "rank") stats::median else mean
  table$values <- impute(values, missing, center)
  table
}

drop_samples <- function(table, rows) {
  if (length(rows) == 0) {
    return(table)
  }
  table$values <- table$values[-rows, , drop = FALSE]
  table$covariates <- table$covariates[-rows, , drop = FALSE]
  table$rows <- table$rows[-rows]
  table
}

incomplete_samples <- function(values) {
  if (is_sparse(values)) {
    unique(values@i[is.na(values@x)]) + 1L
  } else {
    which(!stats::complete.cases(values))
  }
}

# A variable with no value at all becomes constant.
impute <- function(values, missing, center) {
  fill <- function(column) {
    known <- if (is_sparse(values)) {
      stored <- values@x[seq(values@p[column] + 1, values@p[column + 1])]
      c(stored, numeric(nrow(values) - length(stored)))
    } else {
      values[, column]
    }
    if (all(is.na(known))) 0 else center(known, na.rm = TRUE)
  }
  columns <- which(missing > 0)
  fills <- rep(vapply(columns, fill, numeric(1)), missing[columns])
  if (is_sparse(values)) {
    values@x[is.na(values@x)] <- fills
  } else {
    values[is.na(values)] <- fills
  }
  values
}

is_square_symmetric <- function(values) {
  if (nrow(values) != ncol(values) || ncol(values) < 2) {
    return(FALSE)
  }
  same <- function(a, b) max(abs(a - b)) <= 1e-8 * max(abs(a))
  flip <- if (is_sparse(values)) Matrix::t else t
  same(values[1, ], values[, 1]) && same(values, flip(values))
}

# The columns of a table with a `shape` are the cells of an array.
column_noun <- function(table) if (is.null(table$shape)) "variable" else "cell"

name_columns <- function(table, flagged) {
  if (is.null(table$shape)) {
    return(name_list(table$variables[flagged]))
  }
  name_cells(table$variables[flagged], table$shape)
}
