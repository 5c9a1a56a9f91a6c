# Delimited text as a sheet; see open_sheet().

# The headings are looked for among so many rows, after any comments.
searched_rows <- 100

text_sheet <- function(path, reading) {
  lines <- read_text_lines(path)
  comments <- match(FALSE, grepl("^\"?[!#]|^\\s*$", utils::head(lines, 5000)))
  # A few lines of a wide table tell as much as many of a narrow one.
  top <- function(lines) {
    seen <- max(comments, reading$header, 1, na.rm = TRUE)
    some <- seq_len(min(length(lines), seen + searched_rows))
    some[some <= seen + 15 | cumsum(nchar(lines[some], "bytes")) < 5e4]
  }
  sep <- reading$sep %||% find_separator(lines[top(lines)])
  lines <- text_records(lines, sep)
  counts <- cell_counts(lines, sep)
  split <- function(rows, ...) {
    split_records(lines[rows], sep, max(counts[rows], 1), path, ...)
  }
  text <- function(...) split(..., colClasses = "character", na.strings = NULL)
  list(
    name = "a table", sep = sep, counts = counts, top = text(top(lines)),
    text = function(first, j) text(seq_along(lines) >= first, select = j)[[1]],
    body = function(first, decimal) {
      split(
        seq_along(lines) >= first,
        dec = if (sep == decimal) setdiff(c(".", ","), sep) else decimal
      )
    }
  )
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

# Stands for a quotation mark that neither opens nor closes a cell. fread()
# would lose the rows after it, or crash.
stray_quote <- "\001"

# A record is a line, or several if a quoted cell has line breaks. No cell
# reaches beyond a full row that has full rows on both sides.
text_records <- function(lines, sep) {
  hide <- function(text) replace_unquoted(text, sep, "\"", stray_quote)
  is_odd <- function(lines) grepl(stray_quote, hide(lines), useBytes = TRUE)
  odd <- which(is_odd(lines))
  if (length(odd) == 0) {
    return(lines)
  }
  # write.table() puts a backslash before the marks within a cell.
  escaped <- gsub("\\\"", "\"\"", lines[odd], fixed = TRUE)
  lines[odd] <- ifelse(is_odd(escaped), lines[odd], escaped)
  counts <- cell_counts(lines, sep)
  full <- c(TRUE, counts == max(usual_count(counts), 2), TRUE)
  alone <- odd[full[odd] & full[odd + 1] & full[odd + 2]]
  lines[alone] <- hide(lines[alone])
  text <- hide(paste(lines, collapse = "\n"))
  text <- replace_unquoted(text, sep, "\n", "\002")
  strsplit(text, "\002", fixed = TRUE, useBytes = TRUE)[[1]]
}

# A list of `width` columns, with a value for each record. Full rows above and
# below them leave fread() nothing to guess or to skip.
split_records <- function(records, sep, width, path, ...) {
  check_file_memory(path, as.double(length(records)) * width)
  frame <- paste(rep("NA", width), collapse = sep)
  file <- write_text(c(frame, records, frame), tempfile())
  on.exit(unlink(file))
  columns <- with_reader(path, data.table::fread(
    file = file, sep = sep, header = TRUE, fill = TRUE, skip = 0, ...,
    nrows = Inf, encoding = "UTF-8", integer64 = "double",
    keepLeadingZeros = TRUE, data.table = FALSE, showProgress = FALSE,
    nThread = new_runtime(progress = FALSE)$threads
  ))
  if (nrow(columns) != length(records) + 1) {
    abort_file(path, "has rows that cannot be told apart. Check its quotes.")
  }
  lapply(unname(columns), function(x) {
    length(x) <- length(records)
    if (!is.character(x)) {
      return(x)
    }
    chartr(stray_quote, "\"", gsub("\"\"", "\"", trimmed(x), fixed = TRUE))
  })
}
