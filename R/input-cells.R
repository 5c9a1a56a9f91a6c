# The cells of a file, as a data frame whose columns have their types. Nothing
# here knows what the columns mean.

# `options` may hold the `sheet`, the `decimal` mark, whether there is a
# `header`, and the `na_strings`. Attributes give the file's `format`, its
# `decimal` mark, and the lines `above` the table.
read_cells <- function(path, options = list()) {
  path <- local_path(path)
  if (dir.exists(path)) abort("argument", name_list(path), " is a folder.")
  extension <- tolower(sub(".*\\.", "", as_utf8(basename(path))))
  cells <- switch(extension,
    xlsx = ,
    xlsm = ,
    xls = workbook_cells(path, options),
    sav = ,
    zsav = labelled_cells(path, "read_sav", "an SPSS file"),
    dta = labelled_cells(path, "read_dta", "a Stata file"),
    with_plain_text(path, function(plain) text_cells(plain, path, options))
  )
  if (length(cells) == 0 || nrow(cells) == 0) abort_no_table(path)
  cells
}

# structure() would turn a data frame's row numbers into names.
with_attributes <- function(cells, ...) {
  for (name in names(list(...))) attr(cells, name) <- list(...)[[name]]
  cells
}

abort_no_table <- function(path) {
  abort("file", name_list(basename(path)), " has no table with rows in it.")
}

check_reader <- function(package, path) {
  check_installed(package, paste("Reading", name_list(basename(path))))
}

labelled_cells <- function(path, reader, format) {
  check_reader("haven", path)
  check_file_memory(path, file.size(path))
  cells <- reading(path, getExportedValue("haven", reader)(path))
  with_attributes(list2DF(as.list(cells)), format = format)
}

# The header is looked for among so many rows.
searched_rows <- 100

workbook_cells <- function(path, options) {
  check_reader("readxl", path)
  # readxl holds the unpacked sheet, which is many times the file.
  check_file_memory(path, 2 * file.size(path))
  read <- function(first, last, ...) {
    reading(path, readxl::read_excel(
      path, options$sheet, readxl::cell_limits(c(first, 1), last),
      col_names = FALSE, progress = FALSE, .name_repair = "minimal", ...
    ))
  }
  top <- as.matrix(read(1, c(searched_rows, NA), col_types = "text"))
  row <- header_row(rowSums(!is.na(top)), is.na(top[, 1]))
  if (is.na(row)) abort_no_table(path)
  header <- if (has_header(top[row, ], options)) top[row, ]
  body <- read(row + !is.null(header), c(NA, ncol(top)), guess_max = 2^20)
  text <- unlist(lapply(Filter(is.character, as.list(body)), utils::head, 100))
  options$decimal <- options$decimal %||% choose_decimal(text, "\t", path)
  sheets <- readxl::excel_sheets(path)
  if (length(sheets) > 1 && is.null(options$sheet)) {
    inform("Taking the first of the sheets ", name_list(sheets), ".")
  }
  with_attributes(
    tidy_cells(as.list(body), header, path, options),
    format = "a workbook", decimal = options$decimal
  )
}

# The first row with as many cells `filled` as most, or one fewer if it lacks
# the `corner`. Those above are a title.
header_row <- function(filled, corner) {
  usual <- stats::quantile(filled[filled > 0], 0.75, names = FALSE, type = 1)
  which(filled >= usual | (filled == usual - 1 & filled > 1 & corner))[1]
}

# Whether the first of the `records` is a title that has as many cells as a
# header, by chance. The next is then unlike those below it.
is_title <- function(records) {
  records <- Filter(function(x) any(nzchar(x)), records)
  below <- unlist(records[-(1:2)])
  length(below) > 0 && !any(records[[2]] %in% setdiff(below, "")) &&
    !any(grepl(number_pattern, records[[2]], perl = TRUE))
}

has_header <- function(fields, options) {
  if (!is.null(options$header)) {
    return(options$header)
  }
  numbers <- all(grepl(number_pattern, fields, perl = TRUE))
  if (numbers) inform("The first row holds numbers, and is taken as data.")
  !numbers
}

text_cells <- function(plain, path, options) {
  lines <- first_lines(plain, searched_rows)
  start <- 0
  if (isTRUE(grepl("^\"?!Series_", lines[1]))) {
    lines <- first_lines(plain, 20 * searched_rows)
    start <- c(grep("^\"?!series_matrix_table_begin", lines), 0)[1]
  }
  top <- utils::head(lines[seq_along(lines) > start], searched_rows)
  # A few lines of a wide table tell as much as many of a narrow one.
  layout <- text_layout(top[seq_along(top) <= 15 | cumsum(nchar(top)) < 5e4])
  if (is.null(layout)) abort_no_table(path)
  bytes <- mean(nchar(lines[start + layout$ends], "bytes")) + 1
  check_file_memory(path, file.size(plain) / bytes * layout$width)
  header <- layout$records[[1]]
  header <- if (has_header(c(header, if (layout$is_short) ""), options)) header
  options$decimal <- options$decimal %||%
    choose_decimal(unlist(layout$records[-1]), layout$sep, path)
  skip <- start + if (is.null(header)) layout$above else layout$ends[1]
  body <- reading(path, data.table::fread(
    file = plain, sep = layout$sep, header = FALSE, skip = skip, fill = TRUE,
    dec = if (layout$sep == ",") "." else options$decimal,
    na.strings = c("NA", ""), blank.lines.skip = TRUE, integer64 = "double",
    keepLeadingZeros = TRUE, data.table = FALSE, showProgress = FALSE,
    nThread = new_runtime(progress = FALSE)$threads
  ))
  if (layout$is_short && !is.null(header)) header <- c("", header)
  with_attributes(
    tidy_cells(as.list(body), header, path, options),
    format = "a table", decimal = options$decimal,
    above = lines[seq_len(start + layout$above)]
  )
}

# The `sep` that splits the `lines` most evenly, with the first `records` of the
# table, the line that each `ends` on, their `width`, and how many lines stand
# `above`. The header `is_short` if it has no cell over the rows' names.
text_layout <- function(lines) {
  layouts <- lapply(c("\t", ";", ",", "|", " "), split_records, lines = lines)
  evenness <- vapply(layouts, `[[`, numeric(1), "evenness")
  layout <- layouts[[which.max(evenness >= min(max(evenness), 0.6))]]
  if (max(evenness) == 0) {
    return(NULL)
  }
  records <- lapply(layout$text, split_fields, layout$sep)
  filled <- vapply(records, function(x) sum(nzchar(x)), numeric(1))
  # A title may hold the separator too.
  misfit <- !layout$counts %in% (layout$width - 0:1) |
    grepl("^(# |sep=)", layout$text)
  corner <- layout$counts < layout$width | vapply(records, `[`, "", 1) %in% ""
  row <- header_row(replace(filled, misfit, 0), corner)
  if (is.na(row)) {
    return(NULL)
  }
  doubtful <- filled[row] < max(filled) || isTRUE(filled[row + 1] == 0)
  if (doubtful && is_title(records[seq_along(records) >= row])) {
    row <- row + which.max(filled[-seq_len(row)] > 0)
  }
  rows <- seq_along(records) >= row
  last <- vapply(records[rows], `[`, "", layout$width)
  list(
    sep = layout$sep, records = records[rows], ends = layout$ends[rows],
    width = layout$width, above = c(0, layout$ends)[row],
    is_short = layout$counts[row] < layout$width &&
      any(nzchar(last[-1], TRUE), na.rm = TRUE)
  )
}

# A record is a line, or several if a quoted cell has line breaks.
split_records <- function(sep, lines) {
  cell <- paste0("(?<=^|[", sep, "]) *\"(?:[^\"]++|\"\")*+")
  ends <- integer()
  text <- bare <- character()
  pending <- NULL
  for (i in seq_along(lines)) {
    pending <- paste(c(pending, lines[i]), collapse = "\n")
    unquoted <- gsub(paste0(cell, "\""), "q", pending, perl = TRUE)
    if (grepl(cell, unquoted, perl = TRUE)) next
    ends <- c(ends, i)
    text <- c(text, pending)
    bare <- c(bare, unquoted)
    pending <- NULL
  }
  if (sep == " ") bare <- gsub(" +", " ", trimws(bare))
  counts <- nchar(bare) - nchar(gsub(sep, "", bare, fixed = TRUE)) + 1
  seen <- counts[grepl("[^\\h\\v,;|]", bare, perl = TRUE)]
  width <- length(tabulate(seen)) + 1 - which.max(rev(tabulate(seen)))
  list(
    sep = sep, text = text, ends = ends, counts = counts, width = width,
    evenness = if (width > 1) mean(seen %in% (width - 0:1) & seen > 1) else 0
  )
}

split_fields <- function(record, sep) {
  trimmed(suppressWarnings(scan(
    text = record, what = "", sep = if (sep == " ") "" else sep, quote = "\"",
    na.strings = character(), quiet = TRUE, strip.white = TRUE
  )))
}

# Where 1,234 could be either, the separator tells how the file's maker writes
# numbers, or else the user must.
choose_decimal <- function(text, sep, path) {
  text <- unique(utils::head(grep("[.,]", text, value = TRUE), 5000))
  mark <- decimal_mark(text)
  grouped <- grep(number_form("."), text, value = TRUE, perl = TRUE)
  commas <- any(grepl(",", grouped))
  if (is.na(mark) && (sep == ";" || (commas && sep != ","))) {
    abort(
      "file", name_list(basename(path)), " has numbers such as ",
      name_list(grouped[1]), ", which may be thousands or decimals. Read it ",
      "with `read_variables(file, decimal = \".\")` or `decimal = \",\"`."
    )
  }
  if (is.na(mark)) "." else mark
}

# Names the columns, drops what is empty, and finds the numbers among the text.
tidy_cells <- function(columns, header, path, options) {
  names <- if (is.null(header)) sprintf("V%d", seq_along(columns)) else header
  names <- c(trimmed(names), character(length(columns)))[seq_along(columns)]
  names(columns) <- replace(names, is.na(names), "")
  columns <- lapply(columns, function(x) {
    if (!is.character(x)) {
      return(x)
    }
    x <- gsub("\"\"", "\"", trimmed(decoded(x)), fixed = TRUE)
    replace(x, x %in% c("", "\u001a", options$na_strings), NA)
  })
  unnamed <- which(!nzchar(names(columns)))
  columns[unnamed[vapply(columns[unnamed], is_empty, logical(1))]] <- NULL
  if (!is.null(header) && !all(nzchar(names(columns)[-1]))) {
    abort(
      "file", "Column ", which(!nzchar(names(columns)[-1]))[1] + 1, " of ",
      name_list(basename(path)), " has values but no name. Does a row have ",
      "too many cells, or is the header not the first full row?"
    )
  }
  typed <- typed_cells(without_empty_rows(without_total(columns)), options)
  list2DF(without_empty_rows(as.list(typed)))
}

# Spreadsheets often end with one.
without_total <- function(columns) {
  last <- if (length(columns) > 0) utils::tail(columns[[1]], 1)
  if (!any(plain_words(last) %in% c("total", "sum", "mean", "average"))) {
    return(columns)
  }
  inform("Skipping the last row, ", name_list(last), ".")
  lapply(columns, utils::head, -1)
}

is_empty <- function(x) all(is.na(x[1])) && all(is.na(x))

# A row with nothing beyond its first cell is a note, or empty.
without_empty_rows <- function(columns) {
  empty <- if (length(columns) > 2) which(is.na(columns[[2]]))
  if (length(columns) == 2) empty <- which(is.na(columns[[1]]))
  for (x in columns[-1]) empty <- empty[is.na(x[empty])]
  if (length(empty) == 0) {
    return(columns)
  }
  notes <- stats::na.omit(columns[[1]][empty])
  notes <- notes[notes != "!series_matrix_table_end"]
  if (length(notes) > 0) {
    inform(
      "Skipping ", count_of(length(notes), "row"), " with no values: ",
      name_list(notes, 3), "."
    )
  }
  lapply(columns, `[`, -empty)
}

typed_cells <- function(columns, options) {
  codes <- suppressWarnings(as.numeric(options$na_strings))
  is_words <- vapply(columns, is.character, NA)
  text <- columns[is_words]
  columns[is_words] <-
    lapply(text, function(x) as_numbers(x, options$decimal %||% ".") %||% x)
  report_gap_words(text, columns[is_words])
  list2DF(lapply(columns, function(x) {
    if (is.numeric(x) && length(codes) > 0) x[x %in% codes] <- NA
    x
  }))
}
