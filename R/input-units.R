# Samples that are not independent: several from one unit, such as a donor.

# Adds `units`, a code for each of the table's `count` samples.
with_units <- function(table, unit) {
  if (is.null(unit)) {
    return(table)
  }
  ids <- read_whole_column(unit, table, "unit")
  table$units <- match(ids, unique(ids[!is.na(ids)]))
  table$unit_names <- as_ids(unique(ids[!is.na(ids)]))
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

# By default, later functions use the units of the fit.
with_fit_units <- function(table, unit) {
  known <- table$recipe[["units"]]
  # Fits of formats up to 3 do not have the units' names.
  names <- known[["names"]] %||% paste0("unit_", seq_along(known$codes))
  ids <- if (!is.null(known[["codes"]])) names[known$codes]
  unit <- unit %||% recalled_column(table, known, ids)
  table$lacks_units <- is.null(unit) && !is.null(known)
  with_units(table, unit)
}

unit_recipe <- function(table, compared) {
  list(
    count = max(row_units(table)), compared = compared,
    column = table$unit_column, codes = table$units, samples = table$samples,
    names = table$unit_names
  )
}

describe_units <- function(units) {
  if (!is.null(units)) {
    ways <- paste(units$compared, collapse = " or ")
    paste0(", compared ", ways, " ", count_of(units$count, "unit"))
  }
}

# The mean of each unit's rows.
unit_means <- function(x, units, weights = NULL) {
  weights <- weights %||% rep(1, length(units))
  members <- sparse_membership(units, weights / rowsum(weights, units)[units])
  means <- Matrix::crossprod(members, x)
  if (is_sparse(x)) matrix_values(means, "x") else as.matrix(means)
}

within_units <- function(x, units) {
  x - unit_means(x, units)[units, , drop = FALSE]
}

# With fewer units than this, their means show too little to be chosen unasked.
least_compared_units <- 8

# The comparisons are weighed on so many variables.
max_compared_variables <- 1000

# `scale` holds the variables' standard deviations over all the samples.
unit_samples <- function(values, design, table, scale, options, runtime) {
  units <- row_units(table)
  weights <- table[["weights"]]
  part <- function(compared, columns = NULL) {
    x <- if (is.null(columns)) values else values[, columns, drop = FALSE]
    if (compared == "within") {
      samples <- if (are_subjects(units, ncol(design) %||% 0)) {
        subject_samples(x, design, weights, units, runtime)
      } else {
        standardize(
          x, runtime,
          design = cbind(design, unit_design(units)), weights = weights
        )
      }
      names <- table$unit_names[unique(table$units[table$rows])]
      return(c(samples, list(strata = units, unit_names = names)))
    }
    standardize(
      unit_means(x, units, weights), runtime,
      design = if (!is.null(design)) unit_means(design, units, weights),
      weights = unit_weights(table, units)
    )
  }
  compared_samples(part, units, NCOL(design), scale, options, runtime)
}

# A unit weighs as its samples were given to. It weighs less only if they are
# together too shallow for one typical sample.
unit_weights <- function(table, units) {
  if (!is.null(table[["weights"]])) {
    given <- given_weights(table) %||% rep(1, length(units))
    c(pmin(rowsum(table$weights, units), unit_means(cbind(given), units)))
  }
}

# The means of the units are independent of each other, and so, in effect, are
# the differences within them. Any mixture of the two is not. `part()`
# standardises either, for some or all of the variables. Returns one, and says
# which it `compared`: that which the user asks to `compare`, or that which a
# fit has `compared`, or else that which shows more correlation. An estimator
# that was left to choose also gets a look at the `other`.
compared_samples <- function(part, units, terms, scale, options, runtime) {
  possible <- possible_comparisons(units, terms, options)
  if (length(possible) == 1) {
    return(c(part(possible), compared = possible))
  }
  evidence <- vapply(possible, function(compared) {
    some <- spread_places(length(scale), max_compared_variables)
    samples <- part(compared, some)
    r <- core_correlation(samples, runtime)
    strength <- mean(r[upper.tri(r)]^2) * samples$degrees
    if (samples$degrees < min_samples) -1 else strength
  }, numeric(1))
  ranked <- possible[order(-evidence)]
  samples <- c(part(ranked[1]), compared = ranked[1])
  if (!is.null(options[["compare"]]) && min(evidence) > 0) {
    # The variables of which the chosen comparison sees least.
    some <- utils::head(order(samples$sd / scale), max_compared_variables)
    samples$other <- list(
      compared = ranked[2], samples = part(ranked[2], some),
      chosen = subset_variables(samples, some)
    )
  }
  samples
}

# Those for which there are samples enough, beside the `terms` of the design.
possible_comparisons <- function(units, terms, options) {
  count <- max(units)
  asked <- setdiff(options[["compare"]], "auto")
  wanted <- c(asked, options[["compared"]])
  least <- if ("between" %in% wanted) min_samples else least_compared_units
  possible <- c(
    if (length(units) - count - terms >= min_samples) "within",
    if (count >= least) "between"
  )
  if (any(wanted %in% possible)) {
    return(intersect(possible, wanted))
  }
  if (length(possible) == 0 || length(asked) > 0) {
    abort(
      "size", "`unit` puts ", count_of(length(units), "sample"), " in ",
      count_of(count, "unit"), ". That is too few to compare ",
      c(asked, "within or between")[1], " the units."
    )
  }
  if (length(wanted) > 0) {
    inform(
      "These samples are too few to compare ", wanted, " the units, as the ",
      "fit did. They are compared ", possible, " them."
    )
  }
  possible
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
