# Finds a fit's variables in later data.

# The table of `x`, with the fit's names if it has none. The messages about its
# columns were given when the fit was made, and are not repeated.
later_source <- function(fit, x, arg, reading) {
  variables <- measured_variables(fit)
  if (is.data.frame(x)) names(x) <- respell(names(x), given_names(fit), arg)
  options <- list(
    assay = reading$assay %||% fit_assay(fit, x, arg), keep = variables,
    transform = fitted_transform(fit), levels = fit$recipe$levels
  )
  if (is.numeric(x) && is.null(dim(x))) {
    x <- t(x)
  } else if (!is.null(reading$variables_in)) {
    options$variables_in <-
      check_choice(reading$variables_in, c("columns", "rows"), "variables_in")
  } else if (!is_container(x)) {
    options$variables_in <- later_orientation(fit, x)
  }
  if (is.data.frame(x)) options$exclude <- other_columns(x, fit)
  table <- suppressMessages(read_table(x, options, arg))
  check_repeats(table, fit)
  table$variables <- respell(table$variables, variables, arg)
  if (is.null(table$given_names)) {
    if (ncol(table$values) != length(variables)) {
      abort(
        "names", "`", arg, "` has no variable names, so it must have the ",
        "fit's ", length(variables), " variables in order, not ",
        ncol(table$values), "."
      )
    }
    table$variables <- variables
  }
  table
}

# The fit's own orientation, unless only the other side has the fit's names.
later_orientation <- function(fit, x) {
  variables <- given_names(fit)
  own <- fit$settings$variables_in %||% "columns"
  in_rows <- list(rownames(x))
  if (is.data.frame(x)) in_rows <- c(in_rows, Filter(is_text, as.list(x)))
  found <- c(
    columns = any(colnames(x) %in% variables),
    rows = any(vapply(in_rows, function(names) any(names %in% variables), TRUE))
  )
  if (!any(found)) {
    keys <- name_keys(variables)
    has_keys <- function(names) any(name_keys(names) %in% keys)
    found[] <- c(has_keys(colnames(x)), has_keys(unlist(in_rows)))
  }
  if (sum(found) == 1) names(which(found)) else own
}

# The variables' names before repeated and empty ones were made unique.
given_names <- function(fit) fit$recipe$given_names %||% names(fit$labels)

# The columns that are neither numbers, nor variables of the fit, nor the IDs.
other_columns <- function(frame, fit) {
  columns <- as.list(frame)
  keep <- vapply(columns, function(x) is.numeric(x) && NCOL(x) == 1, logical(1))
  keep[sample_id_column(columns, names(fit$labels))] <- TRUE
  setdiff(names(columns)[!keep], given_names(fit))
}

# Variables of one name can be told apart only by their place, and so only if
# all the names stand as they did in the fit.
check_repeats <- function(table, fit) {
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
  if (length(repeated) > 0 && !literal) abort_repeated(repeated, table$arg)
}

abort_repeated <- function(names, arg) {
  abort(
    "names", "Several variables are called ", name_list(unique(names)),
    ", and `", arg, "` has its variables in another order, so they cannot be ",
    "told apart. Give them unique names."
  )
}

# Those of the `wanted` variables that the table has.
present_variables <- function(wanted, table) {
  absent <- setdiff(wanted, table$variables)
  if (length(absent) == length(wanted)) {
    locate_variables(wanted, table$variables, table$arg)
  } else if (length(absent) > 0) {
    inform(
      "`", table$arg, "` lacks ", big_number(length(absent)), " of the ",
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

check_shared <- function(shared, present, arg = "newdata") {
  if (length(shared) < min_variables) {
    abort(
      "names", "`", arg, "` has ", count_of(length(shared), "variable"),
      " of the fit; at least ", min_variables, " are needed. Its names begin ",
      name_list(present, 3), "."
    )
  }
}
