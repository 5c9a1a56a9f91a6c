# A file's rows, and the headings among them.

# A sheet has a `name` for its kind, the text of its `top` rows, and a function
# for the columns of its `body`. Delimited text also has the `counts` of each
# top row's cells, a function for the `text` of a column, and says if its last
# line `is_open`.
open_sheet <- function(path, reading) {
  known <- reading$known
  if (!is.null(known$corner)) {
    sheet <- tryCatch(open_sheet(path, known), covclust_error = \(e) NULL)
    if (is_like_known(sheet, known)) {
      return(replace(sheet, "decimal", list(known$decimal)))
    }
  }
  sheet <- switch(file_extension(path),
    xlsx = ,
    xlsm = ,
    xls = workbook_sheet(path, reading),
    sav = ,
    zsav = labelled_sheet(path, "read_sav", "an SPSS file"),
    dta = labelled_sheet(path, "read_dta", "a Stata file"),
    text_sheet(path, reading)
  )
  if (!is.null(sheet$headings)) {
    return(sheet)
  }
  if (all(sheet$top %in% c("", NA))) abort_no_table(path)
  sheet$top[is.na(sheet$top)] <- ""
  with_headings(replace(sheet, "header", list(reading$header)), path)
}

# A fit's stored way to the headings holds if it leads to the same `corner`. If
# there were none, it holds unless a row of text stands over numbers.
is_like_known <- function(sheet, known) {
  if (!isFALSE(known$header) || length(sheet$headings) < 2) {
    return(identical(sheet$corner, known$corner))
  }
  any(is_number(sheet$top[sheet$row, ])) || !any(is_number(sheet$top))
}

# Adds the `headings`, their `row`, and the `first` row of data.
with_headings <- function(sheet, path, header = sheet$header) {
  top <- sheet$top
  counts <- sheet$counts[seq_len(nrow(top))] %||% rep(ncol(top), nrow(top))
  starts <- paste0(top[, 1], sheet$sep)
  filled <- rowSums(top != "") * !grepl("^([#%] |sep=|!)", starts)
  width <- usual_count(c(counts[filled > 1], 1))
  row <- header[1]
  if (!is.numeric(row)) row <- first_row(top, filled, counts, width)
  if (!isTRUE(row <= nrow(top))) abort_no_table(path)
  # write.table() leaves out the heading over the rows' names.
  short <- counts[row] == width - 1 & any(nzchar(top[-seq_len(row), width]))
  headings <- c(""[short], top[row, seq_len(counts[row])])
  numbers <- is_number(headings) | c(FALSE, is_gap_word(headings[-1]))
  named <- !isFALSE(header %||% !all(numbers))
  if (!named) {
    headings <- paste0("V", seq_len(max(width, counts[row])))
    if (is.null(header)) inform("The first row holds numbers, and is data.")
  }
  replace(sheet, c("headings", "row", "first", "corner"), list(
    unname(headings), row, if (named) max(row, header) + 1 else row,
    Find(nzchar, top[row, ])
  ))
}

# The first row that has the table's `width`, or one cell fewer, and over half
# as many `filled` as most. A title can have that by chance. The row after it is
# then unlike those below.
first_row <- function(top, filled, counts, width) {
  widest_below <- rev(cummax(rev(c(counts[-1], width))))
  filled[filled > widest_below] <- 0
  usual <- stats::quantile(filled[filled > 0], 0.75, names = FALSE, type = 1)
  for (row in which(filled > usual / 2 & counts >= width - 1)) {
    after <- which(filled > 0 & seq_along(filled) > row)
    cells <- setdiff(top[after[1], ], "")
    adjoins <- filled[row] >= usual & after[1] == row + 1
    alike <- any(is_number(cells), cells %in% top[after[-1], ])
    if (length(after) < 2 || adjoins || alike) {
      return(row)
    }
  }
  NA
}
