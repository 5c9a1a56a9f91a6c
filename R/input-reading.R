# The reading of a table: a plain list that says how its cells become values.
# Beside the arguments of read_variables() it may hold
#   aside, exclude  the headings of columns that are no values
#   kept            those of columns that are, whatever others there may be
#   codes           for each column of worded answers, their numbers by name
#   features        the only variables that are asked for
#   known, fitted   a fit's stored reading, and its variables
#   renamed         whether repeated headings were made unique
#   version         that fit's format version
#   call, is_file   how the cells were come by
# and what a format implies; see table_format().

# Adds what the `reading` does not say yet. So the order of the calls is that of
# rank: arguments, the file's format, the fit's stored reading, and guesses.
fill_reading <- function(reading, more) {
  reading <- Filter(Negate(is.null), reading)
  c(reading, Filter(Negate(is.null), more[!names(more) %in% names(reading)]))
}

# The call of read_variables() that the `reading` came from, with more
# arguments.
reading_call <- function(reading, ...) {
  call <- as.list(reading$call)
  call <- utils::modifyList(call, list(...))
  paste0("`", paste(trimws(deparse(as.call(call), 500)), collapse = " "), "`")
}

# What a fit keeps of a reading, `but` for what it has anyway.
stored_reading <- function(reading, but = NULL) {
  Filter(length, reading[intersect(c(
    "sheet", "sep", "header", "corner", "decimal", "na_strings", "id", "aside",
    "variables", "scale", "codes", "renamed", "own_side",
    setdiff("variables_in", but)
  ), names(reading))])
}

# What holds of a fit's reading for these columns. The side that has the fit's
# variables counts for more than where they were before. Only a long table has
# two columns of names.
recalled_layout <- function(columns, reading) {
  known <- reading$known
  headings <- names(columns$values)
  down <- c(list(row.names(columns$frame)), Filter(is_text, columns$values))
  made_up <- reading$is_file & all(headings == paste0("V", seq_along(headings)))
  side <- fitted_side(reading$fitted, headings[!made_up], down) %||%
    known$variables_in
  long <- length(known$id) == 2
  if (long && all(c(known$id, known[["variables"]]) %in% headings)) {
    return(c(known[c("id", "variables")], layout = "long"))
  }
  same <- !long && identical(side, known$variables_in)
  list(
    layout = if (any(headings %in% reading$fitted)) "wide", variables_in = side,
    id = if (same && all(known$id %in% headings)) known$id,
    kept = if (same) known[["variables"]], aside = if (same) known$aside
  )
}

# Where the `fitted` names are, if only `across` the top or only `down` one of
# some columns.
fitted_side <- function(fitted, across, down) {
  sides <- list(columns = across, rows = unlist(lapply(down, as.character)))
  found <- vapply(sides, function(names) any(names %in% fitted), NA)
  if (!any(found)) {
    keys <- name_keys(fitted)
    found <- vapply(sides, function(x) any(name_keys(unique(x)) %in% keys), NA)
  }
  if (sum(found) == 1) names(which(found))
}

is_places <- function(x) is.numeric(x) && all(x %in% seq_len(2^20))

is_columns <- function(x) is_places(x) || is.character(x) && !anyNA(x)

# The arguments of read_variables() that were given, in a list.
told_reading <- function(told) {
  check <- function(arg, what, test) {
    x <- told[[arg]]
    if (!is.null(x) && !(is.atomic(x) && isTRUE(test(x)))) {
      abort_argument(arg, what, x)
    }
  }
  if (!is.null(told$variables_in)) check_side(told$variables_in)
  check("decimal", "\".\" or \",\"", \(x) x %in% c(".", ","))
  check("sep", "one character", \(x) grepl("^[\t !#-/:-~]$", x, perl = TRUE))
  check("sheet", "a name or a number", \(x) length(x) == 1 & is_columns(x))
  check("header", "TRUE, FALSE or a row's number", function(x) {
    isTRUE(x) | isFALSE(x) | is_places(x)
  })
  check("na_strings", "a vector", is.atomic)
  check("scale", "the answers in order", \(x) is.character(x) & !anyNA(x))
  check("id", "a column's name or number, or FALSE", function(x) {
    isFALSE(x) | length(x) <= 2 & is_columns(x)
  })
  check("variables", "the names or numbers of columns", is_columns)
  Filter(length, told)
}

check_side <- function(variables_in) {
  check_choice(variables_in, c("columns", "rows"), "variables_in")
}
