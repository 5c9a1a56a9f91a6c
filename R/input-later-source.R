# Finds a fit's variables in later data, which are read as its own were.

# The table of `x`, with the fit's names if it has none.
later_source <- function(fit, recipe, x, arg, told) {
  fitted <- union(recipe$given_names, recipe$measured)
  reading <- list(
    known = recipe[["reading"]], fitted = fitted, version = fit$format_version
  )
  side <- if (!is.null(told$variables_in)) check_side(told$variables_in)
  x <- if (is.data.frame(x) && !is.null(reading$known$own_side)) {
    read_data(x, c(reading, variables_in = side), as.name(arg))
  } else {
    open_data(x, side, reading = reading)
  }
  own <- fit$settings$variables_in %||% "columns"
  if (is.numeric(x) && is.null(dim(x))) {
    x <- t(x)
    side <- "columns"
  } else if (is.data.frame(x)) {
    reading$known$variables_in <- reading$known$variables_in %||% own
  } else if (!is_container(x)) {
    side <- c(side, fitted_side(fitted, colnames(x), list(rownames(x))), own)[1]
  }
  chosen <- !is.null(fit$settings$assay)
  options <- list(
    assay = told$assay %||% fit_assay(recipe$assay, chosen, x, arg),
    transform = recipe$transform, variables_in = side, reading = reading
  )
  table <- with_known_codes(read_table(x, options, arg), reading$known)
  check_repeats(table, fit, recipe$given_names)
  table$variables <- respell(table$variables, recipe$measured, arg)
  if (is.null(table$given_names)) {
    if (ncol(table$values) != length(recipe$measured)) {
      abort(
        "names", "`", arg, "` has no variable names, so it must have the ",
        "fit's ", length(recipe$measured), " variables in order, not ",
        ncol(table$values), "."
      )
    }
    table$variables <- recipe$measured
  }
  table
}

# Variables of one name can be told apart only by their place, and so only if
# all the names stand as they did in the fit.
check_repeats <- function(table, fit, fitted) {
  given <- table$given_names
  if (identical(given[given %in% fitted], fitted) ||
    identical(table$variables, names(fit$labels))) {
    return(invisible())
  }
  repeated <- c(given[duplicated(given)], fitted[duplicated(fitted)])
  literal <- all(names(fit$labels)[fitted %in% repeated] %in% given) &&
    !anyDuplicated(given[given %in% fitted])
  repeated <- intersect(repeated, intersect(given, fitted[fit$labels > 0]))
  if (length(repeated) > 0 && !literal) abort_repeated(repeated, table$arg)
}
