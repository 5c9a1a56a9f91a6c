# Workbooks, files of SPSS and Stata, and data frames as sheets; see
# open_sheet().

# By default the first sheet that has cells.
workbook_sheet <- function(path, reading) {
  check_file_memory(path, 2 * file.size(path))
  read <- function(sheet, first, last, ...) {
    as.list(with_reader(path, readxl::read_excel(
      path, sheet, readxl::cell_limits(c(first, 1), last),
      col_names = FALSE, progress = FALSE, .name_repair = "minimal", ...
    ), "readxl"))
  }
  sheets <- with_reader(path, readxl::excel_sheets(path), "readxl")
  for (sheet in reading$sheet %||% sheets) {
    rows <- max(reading$header, 0) + searched_rows
    top <- read(sheet, 1, c(rows, NA), col_types = "text")
    if (length(top) > 0) break
  }
  if (length(sheets) > 1 && is.null(reading$sheet)) {
    inform(
      "Of the sheets ", name_list(sheets), ", reading ", name_list(sheet),
      ". `sheet` names another."
    )
  }
  body <- function(first, ...) {
    read(sheet, first, c(NA, length(top)), guess_max = 2^20)
  }
  list(name = "a workbook", sheet = sheet, top = top, body = body)
}

labelled_sheet <- function(path, reader, name) {
  check_file_memory(path, file.size(path))
  frame <- with_reader(path, getExportedValue("haven", reader)(path), "haven")
  frame_sheet(frame, name)
}

frame_sheet <- function(frame, name) {
  list(
    name = name, top = rbind(names(frame)), headings = names(frame), row = 1,
    first = 2, is_frame = TRUE, body = function(...) as.list(frame),
    row_names = if (.row_names_info(frame) > 0) row.names(frame)
  )
}
