# Samples that are not independent: several from one unit, such as a donor.

# Adds `units`, a code for each of the table's `count` samples.
with_units <- function(table, unit) {
  if (is.null(unit)) {
    return(table)
  }
  all_rows <- replace(table, "rows", list(seq_len(table$count)))
  frame <- read_one_column(unit, all_rows, "unit")
  lacking <- table$rows[is.na(frame[[1]][table$rows])]
  if (length(lacking) > 0) {
    abort(
      "missing", "`unit` is missing for ", count_of(length(lacking), "sample"),
      ": ", name_list(sample_names(table)[lacking]), "."
    )
  }
  table$units <- match(frame[[1]], unique(frame[[1]]))
  table$unit_column <-
    column_references(unit, table$annotation, table$count, "unit")
  table
}

row_units <- function(table) {
  units <- table[["units"]][table$rows]
  if (!is.null(units)) match(units, unique(units))
}

# By default, later functions use the units of the fit: its column if the data
# have it, or its codes if these are the fitted samples.
with_fit_units <- function(table, fit, unit, needed = TRUE) {
  known <- fit$recipe[["units"]]
  if (!is.null(unit) || is.null(known)) {
    return(with_units(table, unit))
  }
  if (any(known$column %in% names(table$annotation))) {
    return(with_units(table, known$column))
  }
  by_position <- is.null(known$samples) && is.null(table$samples) &&
    table$count == length(known$codes)
  places <- if (by_position) {
    seq_len(table$count)
  } else {
    match(table$samples %||% NA, known$samples)
  }
  if (!anyNA(places)) {
    table$units <- known$codes[places]
  } else if (needed) {
    abort(
      "argument", "The fit's samples came in units. Pass those of these ",
      "samples in `unit`."
    )
  }
  table
}

unit_recipe <- function(table, compared) {
  list(
    count = max(row_units(table)), compared = compared,
    column = table$unit_column, codes = table$units, samples = table$samples
  )
}

describe_units <- function(units) {
  if (!is.null(units)) {
    paste0(", compared ", units$compared, " ", count_of(units$count, "unit"))
  }
}

# The mean of each unit's rows.
unit_means <- function(x, units) {
  members <- sparse_membership(units, 1 / tabulate(units)[units])
  means <- Matrix::crossprod(members, x)
  if (is_sparse(x)) matrix_values(means, "x") else as.matrix(means)
}

# With fewer units than this, their means show too little.
least_compared_units <- 8

# The means of the units are independent of each other, and so, in effect, are
# the differences within them. Any mixture of the two is not. Returns the
# standardised part in which the variables correlate more clearly, and says
# which it `compared`.
unit_samples <- function(values, design, units, runtime) {
  part <- function(compared, x) {
    samples <- if (compared == "between") {
      means <- if (!is.null(design)) unit_means(design, units)
      standardize(unit_means(x, units), runtime, design = means)
    } else {
      standardize(x, runtime, design = cbind(design, unit_design(units)))
    }
    c(samples, compared = compared)
  }
  n <- length(units)
  count <- max(units)
  possible <- c(
    if (n - count - NCOL(design) >= min_samples) "within",
    if (count >= least_compared_units) "between"
  )
  if (length(possible) == 0) {
    abort(
      "size", "`unit` puts ", count_of(n, "sample"), " in ",
      count_of(count, "unit"), ". That is too few to compare, either within ",
      "the units or between them."
    )
  }
  if (length(possible) == 2) {
    some <- values[, spread_places(ncol(values), 1000), drop = FALSE]
    evidence <- vapply(possible, function(compared) {
      samples <- part(compared, some)
      r <- core_correlation(samples, runtime)
      strength <- mean(r[upper.tri(r)]^2) * samples$degrees
      if (samples$degrees < min_samples) -1 else strength
    }, numeric(1))
    possible <- possible[which.max(evidence)]
  }
  part(unname(possible), values)
}

unit_design <- function(units) {
  check_memory(
    4 * as.double(length(units)) * max(units), "Comparing within the units",
    "Average each unit's samples first."
  )
  membership_matrix(units, rep(1, length(units)))[, -1, drop = FALSE]
}
