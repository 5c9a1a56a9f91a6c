# Samples that are not independent: several from one unit, such as a donor.

# Adds `units`, a code for each of the table's `count` samples.
with_units <- function(table, unit) {
  if (is.null(unit)) {
    return(table)
  }
  all_rows <- replace(table, "rows", list(seq_len(table$count)))
  ids <- read_one_column(unit, all_rows, "unit")[[1]]
  table$units <- match(ids, unique(ids[!is.na(ids)]))
  table$unit_column <-
    column_references(unit, table$annotation, table$count, "unit")
  table
}

check_has_units <- function(table) {
  if (isTRUE(table$lacks_units)) {
    abort(
      "argument", "The fit's samples came in units. Pass those of `", table$arg,
      "` in `unit`."
    )
  }
}

# The units of the samples that are left, numbered without gaps, or NULL.
row_units <- function(table) {
  check_has_units(table)
  units <- table[["units"]][table$rows]
  if (anyNA(units)) {
    abort(
      "missing", "`unit` is missing for ",
      count_of(sum(is.na(units)), "sample"),
      ": ", name_list(sample_names(table)[table$rows[is.na(units)]]), "."
    )
  }
  if (!is.null(units)) match(units, unique(units))
}

# NULL unless some unit has several samples.
repeated_units <- function(table) {
  units <- row_units(table)
  if (anyDuplicated(units)) units
}

# By default, later functions use the units of the fit: its column if the data
# have it, or its codes if these are the fitted samples.
with_fit_units <- function(table, fit, unit) {
  known <- fit$recipe[["units"]]
  if (!is.null(unit) || is.null(known)) {
    return(with_units(table, unit))
  }
  if (any(known$column %in% names(table$annotation))) {
    return(with_units(table, known$column))
  }
  by_position <- is.null(known$samples) && is.null(table$samples) &&
    table$count == length(known[["codes"]])
  places <- if (by_position) {
    seq_len(table$count)
  } else {
    match(table$samples %||% NA, known$samples[seq_along(known[["codes"]])])
  }
  table$lacks_units <- anyNA(places)
  if (!anyNA(places)) table$units <- known$codes[places]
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
    ways <- paste(units$compared, collapse = " or ")
    paste0(", compared ", ways, " ", count_of(units$count, "unit"))
  }
}

# The mean of each unit's rows.
unit_means <- function(x, units) {
  members <- sparse_membership(units, 1 / tabulate(units)[units])
  means <- Matrix::crossprod(members, x)
  if (is_sparse(x)) matrix_values(means, "x") else as.matrix(means)
}

within_units <- function(x, units) {
  x - unit_means(x, units)[units, , drop = FALSE]
}

# With fewer units than this, their means show too little.
least_compared_units <- 8

unit_samples <- function(values, design, units, wanted, runtime) {
  part <- function(compared, columns = NULL) {
    x <- if (is.null(columns)) values else values[, columns, drop = FALSE]
    if (compared == "within") {
      return(
        standardize(x, runtime, design = cbind(design, unit_design(units)))
      )
    }
    means <- if (!is.null(design)) unit_means(design, units)
    standardize(unit_means(x, units), runtime, design = means)
  }
  compared_samples(part, units, NCOL(design), ncol(values), wanted, runtime)
}

# The means of the units are independent of each other, and so, in effect, are
# the differences within them. Any mixture of the two is not. `part()`
# standardises either, for some or all of the `p` variables. Returns one, and
# says which it `compared`: the `wanted` one if there are samples enough beside
# the `terms` of the design, and else that which shows more correlation.
compared_samples <- function(part, units, terms, p, wanted, runtime) {
  n <- length(units)
  count <- max(units)
  possible <- c(
    if (n - count - terms >= min_samples) "within",
    if (count >= least_compared_units) "between"
  )
  if (length(possible) == 0) {
    abort(
      "size", "`unit` puts ", count_of(n, "sample"), " in ",
      count_of(count, "unit"), ". That is too few to compare, either within ",
      "the units or between them."
    )
  }
  if (any(wanted %in% possible)) {
    possible <- intersect(possible, wanted)
  } else if (!is.null(wanted)) {
    inform(
      "These samples are too few to compare ", wanted, " the units, as the ",
      "fit did. They are compared ", possible, " them."
    )
  }
  if (length(possible) == 2) {
    evidence <- vapply(possible, function(compared) {
      samples <- part(compared, spread_places(p, 1000))
      r <- core_correlation(samples, runtime)
      strength <- mean(r[upper.tri(r)]^2) * samples$degrees
      if (samples$degrees < min_samples) -1 else strength
    }, numeric(1))
    possible <- possible[which.max(evidence)]
  }
  c(part(possible), compared = possible)
}

# An indicator for each of the `count` units; NULL without units.
unit_design <- function(units, count = max(units)) {
  if (is.null(units)) {
    return(NULL)
  }
  check_memory(
    4 * as.double(length(units)) * count, "Comparing within the units",
    "Average each unit's samples first."
  )
  membership_matrix(units, rep(1, length(units)), count)
}
