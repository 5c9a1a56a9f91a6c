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
  implied <- implied_reading(sheet, path, reading$version)
  if (!is.null(implied$header) && is.null(sheet$is_frame)) {
    told <- if (is.numeric(sheet$header)) sheet$header
    sheet <- with_headings(sheet, path, c(told, implied$header))
  }
  sheet$headings <- implied$headings %||% sheet$headings
  reading <- Reduce(fill_reading, list(
    implied[names(implied) != "header"], reading$known["na_strings"],
    c(sheet[c("sep", "sheet", "corner")], source = sheet$name)
  ), reading)
  for (arg in intersect(c("id", "variables", "aside"), names(reading))) {
    reading[[arg]] <- chosen_headings(reading[[arg]], sheet$headings, arg)
  }
  reading$decimal <- reading$decimal %||% choose_decimal(sheet, reading, path)
  sheet_cells(sheet, reading, path)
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

# Where 1,234 could be either, the separator tells how the file's maker writes
# numbers, or else the user must.
choose_decimal <- function(sheet, reading, path) {
  body <- sheet$top[-seq_len(sheet$first - 1), , drop = FALSE]
  asked <- sheet$headings %in% (reading[["variables"]] %||% sheet$headings)
  text <- body[, utils::head(which(asked), ncol(body))]
  text <- unique(utils::head(grep("[.,]", text, value = TRUE), 5000))
  mark <- c(decimal_mark(text), reading$known$decimal)
  sep <- sheet$sep %||% "\t"
  grouped <- grep(number_form("."), text, value = TRUE, perl = TRUE)
  commas <- any(grepl(",", grouped))
  if (all(is.na(mark)) && (sep == ";" || (commas && sep != ","))) {
    abort_file(
      path, "has numbers such as ", name_list(grouped[1]), ", which may be ",
      "thousands or decimals. Read it with ",
      reading_call(reading, decimal = "."), " or ",
      reading_call(reading, decimal = ","), "."
    )
  }
  c(mark[!is.na(mark)], ".")[1]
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
  if (length(rows) < NROW(columns[[1]])) columns <- lapply(columns, `[`, rows)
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
  short <- rows[which(sheet$counts[rows] < length(columns))]
  if (length(short) > 0) {
    inform(
      "Cells are lacking at the end of ", count_of(length(short), "row"), " (",
      name_list(short, 3, ""), "), and count as missing."
    )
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
