# Long data frames, with one row for each cell of each observation.

# The observations' key comes last in the array.
array_from_long <- function(x, along, keys, value, arg) {
  columns <- long_columns(as.list(x), keys, value, arg)
  keys <- columns$keys
  last <- choose_dimension(along, names(keys), length(keys))
  if (is.null(along) && columns$guessed) {
    inform(
      "Taking ", name_list(names(keys)[last]), " as the observations; `along` ",
      "names another key."
    )
  }
  spread_values(columns$value, c(keys[-last], keys[last]), arg, complete = TRUE)
}

long_columns <- function(columns, keys, value, arg) {
  check_column_names(keys, names(columns), "keys")
  check_column_names(value, names(columns), "value")
  if (is.null(value)) {
    numeric <- names(Filter(is.numeric, columns))
    value <- setdiff(numeric, keys)
  }
  if (length(value) != 1) {
    abort(
      "argument", "Name the one column of values in `value`, and the columns ",
      "that place them in `keys`. `", arg, "` has ",
      name_list(names(columns), 10), "."
    )
  }
  check_numeric_columns(columns[value], arg)
  chosen <- columns[setdiff(keys %||% names(columns), value)]
  if (length(chosen) < 3) {
    abort(
      "argument", "A long data frame needs three or more `keys`: one for each ",
      "mode, and one for the observations."
    )
  }
  list(keys = chosen, value = columns[[value]], guessed = is.null(keys))
}

check_column_names <- function(names, present, arg) {
  if (!is.null(names) && !(is.character(names) && all(names %in% present))) {
    abort_argument(arg, paste("among", name_list(present, 10)), names)
  }
}

# The file's `keys` keep their spelling.
long_file <- function(path, keys) {
  cells <- read_cells(path)
  places <- which(names(cells$columns) %in% keys)
  replace_columns(cells$columns, places, lapply(places, cells$names))
}
