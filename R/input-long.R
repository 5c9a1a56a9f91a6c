# Long tables, with a row for each value.

# The places of the columns of the `sample`, the `variable` and the `value`: as
# told, or by their headings. With `fill`, the rest are as pivoting leaves them.
long_places <- function(columns, reading, fill) {
  headings <- names(columns$values)
  told <- match(c(reading$id[1:2], NA, NA)[1:2], headings)
  told <- c(told, match(c(reading[["variables"]], NA)[1], headings))
  # Beside a column that is headed as the samples', one ID is the variables'.
  swapped <- is.na(told[2]) & heading_is(headings[told[1]], "variable") &
    any(heading_is(headings, "sample"))
  if (swapped) told[1:2] <- told[2:1]
  places <- stats::setNames(told, c("sample", "variable", "value"))
  free <- function(...) setdiff(c(...), places)[1]
  for (key in names(places)[is.na(places)]) {
    places[key] <- free(which(heading_is(headings, key)))
  }
  if (fill || length(headings) == 3 && sum(is.na(places)) == 1) {
    backwards <- function(kind) rev(order(columns$kind == kind))
    orders <- list(
      value = backwards("number"), variable = backwards("text"),
      sample = order(columns$id != "")
    )
    for (key in intersect(names(orders), names(places)[is.na(places)])) {
      places[key] <- free(orders[[key]])
    }
  }
  places
}

# Whether a column is the same wherever the `key` is.
follows <- function(x, key) is.null(dim(x)) && identical(x, x[match(key, key)])

# A table with a long one's headings is wide if it would otherwise lose enough
# columns to cluster.
guessed_layout <- function(columns, reading, arg) {
  places <- long_places(columns, reading, length(reading$id) == 2)
  if (anyNA(places) || length(reading[["variables"]]) > 1) {
    return("wide")
  }
  keys <- columns$values[places[1:2]]
  others <- columns$values[-places][columns$kind[-places] == "number"]
  lost <- Filter(\(x) !follows(x, keys[[1]]) && !follows(x, keys[[2]]), others)
  like_long <- is_text(keys[[2]]) & all(vapply(keys, anyDuplicated, 1L) > 0)
  if (length(reading$id) == 2 || like_long && length(lost) < min_variables) {
    return("long")
  }
  if (like_long) {
    inform(
      "Reading `", arg, "` as a wide table. If it has a row for each value, ",
      "use ", reading_call(reading, layout = "long"), "."
    )
  }
  "wide"
}

# The other columns that are the same throughout a sample are its annotation.
long_data <- function(columns, reading, arg) {
  places <- long_places(columns, reading, TRUE)
  if (anyNA(places)) {
    abort("size", "A long table needs three columns: sample, variable, value.")
  }
  headings <- names(columns$values)[places]
  reading[c("id", "variables")] <- list(headings[1:2], headings[3])
  columns <- with_answers(columns, reading)
  chosen <- seq_along(columns$id) == places[3]
  value <- bind_values(columns, chosen, reading, arg)
  keys <- stats::setNames(lapply(places[2:1], columns$names), headings[2:1])
  values <- spread_values(value, keys, arg)
  others <- as.list(columns$frame)[-places[2:3]]
  facts <- Filter(function(x) follows(x, keys[[2]]), others)
  if (is.null(reading$fitted)) {
    inform(
      "Spreading the long table: ", name_list(headings[2]), " names the ",
      "variables, ", name_list(headings[1]), " the samples, and ",
      name_list(headings[3]), " holds the values. If it is wide, use ",
      reading_call(reading, layout = "wide", id = NULL, variables = NULL), "."
    )
  }
  first <- match(colnames(values), keys[[2]])
  reading$codes <- columns$codes
  list(
    values = `dimnames<-`(values, unname(dimnames(values))), by_rows = TRUE,
    annotation = list2DF(lapply(facts, `[`, first)), reading = reading
  )
}

# An array with a dimension for each of the `keys`. Cells without a row are NA,
# unless it must be `complete`.
spread_values <- function(value, keys, arg, complete = FALSE) {
  bad <- names(Filter(function(key) anyNA(key) || !is.atomic(key), keys))
  if (length(bad) > 0) {
    abort("missing", "`", arg, "` has missing keys in ", name_list(bad), ".")
  }
  keys <- lapply(keys, function(key) {
    if (is.character(key)) factor(key, unique(key)) else factor(key)
  })
  shape <- lapply(keys, levels)
  size <- prod(lengths(shape))
  check_memory(2 * size, paste0("Spreading `", arg, "`"), "Check the keys.")
  strides <- cumprod(c(1, lengths(shape)))[seq_along(keys)]
  cells <- 1 + c((do.call(cbind, lapply(keys, as.integer)) - 1) %*% strides)
  repeated <- unique(cells[duplicated(cells)])
  if (length(repeated) > 0) {
    abort(
      "names", "`", arg, "` has more than one row for ",
      count_of(length(repeated), "cell"), ": ", name_cells(repeated, shape),
      ". Row ", anyDuplicated(cells), " is the first repeat. Aggregate them, ",
      "or add a key."
    )
  }
  if (complete && length(cells) < size) {
    absent <- seq_len(size)[-cells]
    abort(
      "missing", "`", arg, "` has no row for ",
      count_of(length(absent), "cell"), ": ", name_cells(absent, shape),
      ". Add them with the value NA, and set `na`."
    )
  }
  values <- array(NA_real_, unname(lengths(shape)), shape)
  replace(values, cells, as.double(value))
}
