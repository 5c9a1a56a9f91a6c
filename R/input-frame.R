# Cells become values, once, by their reading.

# The `values` as the cells have them, whether that is `by_rows`, the samples'
# `annotation`, and the whole `reading`.
frame_data <- function(cells, arg) {
  reading <- cells$reading
  if (!is.null(reading$fitted)) {
    names(cells$columns) <- respell(names(cells$columns), reading$fitted, arg)
  }
  reading <-
    fill_reading(reading, reading$known[c("na_strings", "scale", "codes")])
  columns <- describe_columns(cells, reading)
  if (!is.null(reading$fitted)) {
    reading <- fill_reading(reading, recalled_layout(columns, reading))
  }
  reading <- fill_reading(reading, list(
    layout = reading$layout %||% guessed_layout(columns, reading, arg),
    variables_in = if (names_features(columns)) "rows" else "columns"
  ))
  if (reading$layout == "long") {
    long_data(columns, reading, arg)
  } else {
    wide_data(columns, reading, arg)
  }
}

frame_cells <- function(frame, reading, arg) {
  call <- call("read_variables", str2lang(arg))
  if (identical(reading$variables_in, "rows")) call$variables_in <- "rows"
  list(
    columns = frame, names = function(j) plain_column(frame[[j]]),
    reading = c(reading, list(call = call, is_file = FALSE))
  )
}

wide_data <- function(columns, reading, arg) {
  by_rows <- reading$variables_in == "rows"
  asked <- c(reading$fitted, reading$features)
  if (!by_rows) {
    reading$kept <- asked
    columns <- with_answers(columns, reading)
  }
  roles <- column_roles(columns, reading)
  unread <- roles == "unread"
  # Once the user has named what is wanted, no other column can stop the rest.
  stops <- (by_rows | is.null(asked)) &
    (!reading$is_file | sum(unread) > sum(roles == "value"))
  chosen <- roles == "value" | unread & stops
  values <- bind_values(columns, chosen, reading, arg)
  frame <- columns$frame
  name <- which(roles == "name")
  own <- is.null(reading$id) & is.character(attr(frame, "row.names")) & by_rows
  if (own) roles[name] <- "annotation"
  rownames(values) <- if (any(roles == "name")) {
    columns$names(name)
  } else if (.row_names_info(frame) > 0) {
    row.names(frame)
  }
  if (is.null(reading$fitted) || by_rows && any(unread)) {
    report_roles(columns, roles, reading, arg)
  }
  reading$codes <- columns$codes[names(columns$codes) %in% colnames(values)]
  reading$aside <- names(frame)[roles == "annotation" & by_rows]
  if (by_rows) reading$id <- names(frame)[roles == "name"]
  list(
    values = values, by_rows = by_rows, annotation = if (!by_rows) frame,
    numbered = all(columns$id[name] == "label"), reading = reading
  )
}

report_roles <- function(columns, roles, reading, arg) {
  headings <- names(columns$values)
  if (identical(roles, "annotation")) {
    abort(
      "size", "`", arg, "` has one column of text and no values. If its cells ",
      "are separated by commas or tabs, read it with `read_variables()`."
    )
  }
  by_rows <- reading$variables_in == "rows"
  if (any(roles == "name") && is.null(reading$id)) {
    other <- c("rows", "columns")[by_rows + 1]
    inform(
      "Using the ", "first "[roles[1] == "name"], "column, ",
      name_list(headings[roles == "name"]), ", as ",
      c("sample", "variable")[by_rows + 1], " names. To cluster the ", other,
      " instead, set `variables_in = \"", other, "\"`."
    )
  } else if (roles[1] == "value" && is_row_count(columns$values[[1]])) {
    inform(
      "The first column, ", name_list(headings[1]), ", only numbers the rows, ",
      "but is taken as values. To name the rows by it, use ",
      reading_call(reading, id = 1), "."
    )
  }
  aside <- setdiff(headings[roles == "annotation"], reading$exclude)
  if (length(aside) > 0) {
    inform("Setting aside ", name_list(aside, 10), " as annotation.")
  }
  if (any(roles == "unread")) {
    tell <- if (by_rows || is.null(reading$features)) warn else inform
    tell("Leaving out ", unread_text(columns, roles == "unread", reading))
  }
}
