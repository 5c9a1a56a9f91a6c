# The cells of a file. Nothing here knows what a plain table's columns mean.

# A list of the typed `columns`, the `reading` so far, and a function that gives
# a column as `names`, which stay text if numbers would change them.
read_cells <- function(file, reading = list()) {
  path <- if (is_string(file)) local_path(file) else "file"
  sheet <- if (is_string(file)) {
    open_sheet(path, reading)
  } else {
    frame_sheet(file, "a data frame")
  }
  # A table whose values have been named need not be all that its format asks.
  implied <- tryCatch(
    implied_reading(sheet, path, reading$version),
    covclust_error = function(error) {
      if (!"variables" %in% c(names(reading), names(reading$known))) stop(error)
    }
  )
  sheet <- with_implied_headings(sheet, implied, path)
  reading <- Reduce(fill_reading, list(
    implied[names(implied) != "header"],
    reading$known[c("na_strings", "renamed")],
    c(sheet[c("sep", "corner")], source = sheet$name)
  ), reading)
  # A place tells columns of one heading apart, and so must their names.
  placed <- Filter(is.numeric, reading[c("id", "variables")])
  twice <- sheet$headings[duplicated(sheet$headings)]
  if (any(sheet$headings[unlist(placed)] %in% twice)) reading$renamed <- TRUE
  if (isTRUE(reading$renamed)) sheet$headings <- make.unique(sheet$headings)
  for (arg in intersect(c("id", "variables", "aside"), names(reading))) {
    reading[[arg]] <- chosen_headings(reading[[arg]], sheet$headings, arg)
  }
  reading$decimal <- reading$decimal %||% choose_decimal(sheet, reading, path)
  sheet_cells(sheet, reading, path)
}

with_implied_headings <- function(sheet, implied, path) {
  if (!is.null(sheet$is_frame)) {
    return(sheet)
  }
  if (!is.null(implied$header)) {
    told <- if (is.numeric(sheet$header)) sheet$header
    sheet <- with_headings(sheet, path, c(told, implied$header))
  } else if (is.null(c(implied, sheet$header)) && sheet$row > 1) {
    inform("The table starts in row ", sheet$row, "; `header` names another.")
  }
  replace(sheet, "headings", list(implied$headings %||% sheet$headings))
}

# `choice` holds headings or their places. FALSE chooses none.
chosen_headings <- function(choice, headings, arg) {
  chosen <- if (is.character(choice)) choice else headings[choice]
  if (!all(chosen %in% headings)) {
    abort(
      "names", "`", arg, "` has ", name_list(choice[!chosen %in% headings]),
      ", but the columns are ", name_list(headings, 10), "."
    )
  }
  chosen
}

# The mark that most columns show. Where 1,234 could be either, the separator
# tells how the file's maker writes numbers, or else the user must.
choose_decimal <- function(sheet, reading, path) {
  asked <- sheet$headings %in% (reading[["variables"]] %||% sheet$headings)
  body <- sheet$top[seq_len(nrow(sheet$top)) >= sheet$first, , drop = FALSE]
  marked <- grepl("[.,]", body) & is_number(body) & col(body) %in% which(asked)
  columns <- utils::head(split(body[marked], col(body)[marked]), 200)
  marks <- vapply(columns, decimal_mark, "")
  votes <- table(factor(marks, c(".", ",")))
  sep <- sheet$sep %||% "\t"
  unsure <- sep == ";" || sep != "," && any(grepl(",", body[marked]))
  mark <- c(names(which.max(votes[votes > 0])), sheet$decimal)
  if (length(mark) > 0 || length(marks) == 0 || !unsure) {
    return(c(mark, ".")[1])
  }
  abort_file(
    path, "has numbers such as ", name_list(columns[[1]][1]), ", which may be ",
    "thousands or decimals. Read it with ",
    reading_call(reading, decimal = "."), " or ",
    reading_call(reading, decimal = ","), "."
  )
}

sheet_cells <- function(sheet, reading, path) {
  columns <- unname(sheet$body(sheet$first, reading$decimal))
  words <- vapply(columns, is.character, NA)
  columns[words] <- lapply(columns[words], function(x) {
    without_codes(trimmed(x), c("", reading$na_strings))
  })
  names(columns) <- sheet$headings[seq_along(columns)]
  places <- which(names(columns) != "" | !vapply(columns, is_empty, NA))
  columns <- columns[places]
  rows <- if (length(columns) > 0) data_rows(columns, reading)
  if (length(rows) == 0) abort_no_table(path)
  if (length(rows) < NROW(columns[[1]])) {
    columns <- lapply(columns, take_rows, rows)
  }
  check_row_lengths(columns, sheet, rows + sheet$first - 1, path)
  typed <- typed_columns(columns, reading$decimal)
  row.names(typed) <- sheet$row_names[rows]
  list(columns = typed, reading = reading, names = function(j) {
    text <- if (is.null(sheet$text) || words[places[j]]) {
      as_ids(plain_column(columns[[j]]))
    } else {
      sheet$text(sheet$first, places[[j]])[rows]
    }
    x <- plain_column(typed[[j]])
    if (all(text == as_ids(x), na.rm = TRUE)) x else replace(text, is.na(x), NA)
  })
}

# A row with too many cells has a separator in one, which has moved the rest.
check_row_lengths <- function(columns, sheet, rows, path) {
  beyond <- columns[is.na(names(columns))]
  if (length(beyond) > 0) {
    abort_file(
      path, "has more cells than headings in row ",
      rows[!is.na(beyond[[1]])][1], ". Mend that row, or if the headings are ",
      "not in row ", sheet$row, ", give theirs in `header`."
    )
  }
  last <- columns[[length(columns)]][length(rows)]
  if (isTRUE(sheet$is_open) && is.na(last)) {
    inform("The last row lacks its last cell. Was the file cut short?")
  }
}

# All but those that the format leaves out, a last row of totals, and those with
# nothing but a name or a note in their first cell.
data_rows <- function(columns, reading) {
  first <- columns[[1]]
  left <- if (!is.null(reading$leave)) reading$leave(columns)
  empty <- rows <- setdiff(seq_len(NROW(first)), left)
  for (x in Filter(is.atomic, columns[-1])) {
    empty <- empty[is_gap_word(x[empty])]
  }
  heading <- names(columns)[1]
  no_value <- heading %in% reading$id | is_unheaded(names(columns)) |
    heading_is(heading, c("id", "feature")) |
    !is_number(first[empty]) & !first[empty] %in% first[-empty]
  empty <- empty[is.na(first[empty]) | no_value & length(columns) > 2]
  rows <- setdiff(rows, empty)
  last <- utils::tail(rows, 1)
  total <- last[grepl("^(total|sum|mean|average)$", plain_words(first[last]))]
  # Empty rows below the table are not worth a word.
  lost <- first[c(empty[!is.na(first[empty]) | empty < max(rows, 0)], total)]
  if (length(lost) > 0) {
    inform(
      "Skipping ", count_of(length(lost), "row"), " with no values or a total",
      if (!all(is.na(lost))) paste0(": ", name_list(lost[!is.na(lost)], 3)), "."
    )
  }
  setdiff(rows, total)
}
