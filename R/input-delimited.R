# Delimited text as a sheet; see open_sheet().

# The headings are looked for among so many rows, after any comments.
searched_rows <- 100

text_sheet <- function(path, reading) {
  bytes <- text_bytes(path)
  plain <- path
  # The copy that some files need lasts as long as the sheet.
  scratch <- tempfile()
  reg.finalizer(environment(), function(frame) unlink(scratch))
  if (starts_with(first_bytes(path, 4), c(packed_marks, wide_marks))) {
    writeBin(bytes, plain <- scratch)
  }
  lines <- top_lines(plain, reading$header)
  sep <- reading$sep %||% find_separator(lines)
  if (has_odd_quotes(bytes, sep)) {
    check_file_memory(path, length(bytes) / 2)
    plain <- write_text(text_records(first_lines(plain, -1), sep), scratch)
    lines <- top_lines(plain, reading$header)
  }
  is_open <- !any(utils::tail(bytes, 1) == charToRaw("\n\r"))
  rm(bytes)
  counts <- cell_counts(lines, sep)
  density <- sum(counts) / sum(nchar(lines, "bytes") + 1, 1)
  check_file_memory(path, density * file.size(plain))
  body <- function(first, ...) {
    if (first > length(lines)) abort_no_table(path)
    fread_cells(plain, path, sep, skip = first - 1, ...)
  }
  list(
    name = "a table", sep = sep, counts = counts, is_open = is_open,
    top = text_grid(lines, sep, max(counts, 1), path),
    text = function(first, j) {
      body(first, select = j, colClasses = "character")[[1]]
    },
    body = function(first, decimal) {
      body(first, dec = setdiff(c(decimal, ".", ","), sep)[1])
    }
  )
}

# A few lines of a wide table tell as much as many of a narrow one.
top_lines <- function(plain, header, most = sum(header, 2 * searched_rows)) {
  lines <- first_lines(plain, most)
  is_comment <- grepl("^(\"?[!#%]|\\s*$)", lines, perl = TRUE)
  seen <- max(which.min(c(is_comment, FALSE)), header)
  if (length(lines) == most && seen + searched_rows > most && most < 5000) {
    return(top_lines(plain, header, 4 * most))
  }
  lines <- utils::head(lines, seen + searched_rows)
  lines[seq_along(lines) <= seen + 15 | cumsum(nchar(lines, "bytes")) < 5e4]
}

# That under which fread() finds the longest table, from the top or, since a
# title can mislead it, from the bottom. It is spared the quotes.
find_separator <- function(lines) {
  text <- paste(lines[nzchar(lines)], collapse = "\n")
  text <- gsub("(?<![^\t;,| \n])\"([^\"]|\"\")*+\"|\"", "q", text, perl = TRUE)
  lines <- strsplit(text, "\n", fixed = TRUE)[[1]]
  table_rows <- function(lines, sep) {
    found <- suppressWarnings(data.table::fread(
      text = c(lines, ""), sep = sep, header = FALSE, quote = "",
      colClasses = "character", showProgress = FALSE
    ))
    nrow(found) * (length(found) > 1)
  }
  seps <- Filter(\(sep) grepl(sep, text, fixed = TRUE), c("\t", ";", ",", "|"))
  rows <- vapply(seps, function(sep) {
    max(table_rows(lines, sep), table_rows(rev(lines), sep))
  }, numeric(1))
  if (max(rows, 0) > 0) seps[which.max(rows)] else " "
}

# Replaces what matches the `pattern` outside of the cells that are in quotes.
replace_unquoted <- function(text, sep, pattern, by) {
  edge <- paste0("[^\\Q", sep, "\\E\n]")
  cell <- paste0("(?<!", edge, ") *\"(?:[^\"]++|\"\")*+\" *(?!", edge, ")")
  pattern <- paste0(cell, "(*SKIP)(*FAIL)|", pattern)
  gsub(pattern, by, text, perl = TRUE, useBytes = TRUE)
}

cell_counts <- function(records, sep) {
  if (sep == " ") records <- gsub("^ +| +$| +(?= )", "", records, perl = TRUE)
  bare <- replace_unquoted(records, sep, paste0("\\Q", sep, "\\E"), "")
  nchar(records, "bytes") - nchar(bare, "bytes") + 1
}

# The most common, and the largest of those.
usual_count <- function(counts) {
  max(which(tabulate(counts) == max(tabulate(counts))))
}

# Whether any quotation mark is not one of a pair around a cell in one line.
# fread() may then lose rows, or crash.
has_odd_quotes <- function(bytes, sep) {
  if (length(bytes) > .Machine$integer.max) {
    return(TRUE)
  }
  edge <- paste0("[^\\Q", sep, "\\E\n\r]")
  pair <- paste0("\"(?<!", edge, "\")(?:[^\"\n\r]++|\"\")*+\"(?!", edge, ")")
  length(grepRaw("\"", bytes, fixed = TRUE)) > 0 && (
    length(grepRaw(as.raw(0), bytes, fixed = TRUE)) > 0 || grepl(
      paste0(pair, "(*SKIP)(*FAIL)|\""), rawToChar(bytes),
      perl = TRUE, useBytes = TRUE
    )
  )
}

# While fread() reads, these stand for such a mark, and for a cell's line break.
stray_quote <- "\001"
inner_break <- "\002"

# A line for each row, with those stand-ins. No cell reaches beyond a full row
# that has full rows on both sides.
text_records <- function(lines, sep) {
  hide <- function(text) replace_unquoted(text, sep, "\"", stray_quote)
  is_odd <- function(lines) grepl(stray_quote, hide(lines), useBytes = TRUE)
  odd <- which(is_odd(lines))
  # write.table() puts a backslash before the marks within a cell.
  escaped <- gsub("\\\"", "\"\"", lines[odd], fixed = TRUE)
  lines[odd] <- ifelse(is_odd(escaped), lines[odd], escaped)
  counts <- cell_counts(lines, sep)
  full <- c(TRUE, counts == max(usual_count(counts), 2), TRUE)
  alone <- odd[full[odd] & full[odd + 1] & full[odd + 2]]
  lines[alone] <- hide(lines[alone])
  text <- hide(paste(lines, collapse = "\n"))
  text <- replace_unquoted(text, sep, "\n", "\r")
  text <- gsub("\n", inner_break, text, fixed = TRUE, useBytes = TRUE)
  strsplit(text, "\r", fixed = TRUE, useBytes = TRUE)[[1]]
}

fread_cells <- function(file, path, sep, ..., clean = TRUE) {
  columns <- as.list(with_reader(path, data.table::fread(
    file = file, sep = sep, header = FALSE, fill = TRUE, ...,
    integer64 = "double", keepLeadingZeros = TRUE, showProgress = FALSE,
    nThread = new_runtime(progress = FALSE)$threads
  )))
  words <- vapply(columns, is.character, NA) & clean
  replace(columns, words, lapply(columns[words], restored_text))
}

restored_text <- function(x) {
  x <- gsub("\"\"", "\"", trimmed(decoded(x)), fixed = TRUE)
  chartr(paste0(stray_quote, inner_break), "\"\n", x)
}

# A row of `width` cells for each line. Full rows above and below them leave
# fread() nothing to skip.
text_grid <- function(lines, sep, width, path) {
  full <- paste(rep("a", width), collapse = sep)
  file <- write_text(c(full, lines, full), tempfile())
  on.exit(unlink(file))
  cells <- fread_cells(
    file, path, sep,
    colClasses = "character", na.strings = NULL, clean = FALSE
  )
  text <- restored_text(unlist(cells, use.names = FALSE))
  grid <- matrix(text, ncol = length(cells))
  grid[-c(1, nrow(grid)), , drop = FALSE]
}
