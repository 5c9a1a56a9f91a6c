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
  keys <- lapply(c(keys[-last], keys[last]), function(key) {
    if (is.character(key)) factor(key, unique(key)) else factor(key)
  })
  shape <- lapply(keys, levels)
  size <- prod(lengths(shape))
  check_memory(2 * size, "An array with these keys", "Check the `keys`.")
  strides <- cumprod(c(1, lengths(shape)))[seq_along(keys)]
  cells <- 1 + Reduce(
    `+`, Map(function(k, s) (as.integer(k) - 1) * s, keys, strides)
  )
  repeated <- unique(cells[duplicated(cells)])
  if (length(repeated) > 0) {
    abort(
      "names", "`", arg, "` has more than one row for ",
      count_of(length(repeated), "cell"), ": ", name_cells(repeated, shape),
      ". Aggregate them, or add a key."
    )
  }
  if (length(cells) < size) {
    absent <- seq_len(size)[-cells]
    abort(
      "missing", "`", arg, "` has no row for ",
      count_of(length(absent), "cell"), ": ", name_cells(absent, shape),
      ". Add them with the value NA, and set `na`."
    )
  }
  array(as.double(columns$value)[order(cells)], unname(lengths(shape)), shape)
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
  bad <- names(Filter(function(key) anyNA(key) || !is.atomic(key), chosen))
  if (length(bad) > 0) {
    abort("missing", "`", arg, "` has missing keys in ", name_list(bad), ".")
  }
  list(keys = chosen, value = columns[[value]], guessed = is.null(keys))
}

check_column_names <- function(names, present, arg) {
  if (!is.null(names) && !(is.character(names) && all(names %in% present))) {
    abort_argument(arg, paste("among", name_list(present, 10)), names)
  }
}
