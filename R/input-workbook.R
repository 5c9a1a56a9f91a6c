# Workbooks, files of SPSS and Stata, and data frames as sheets; see
# open_sheet().

# By default the first sheet that has cells.
workbook_sheet <- function(path, reading) {
  # readxl holds the unpacked sheet, and a cell for each of its values.
  parts <- if (grepl("^.*\nPK", file_start(path))) {
    with_reader(path, utils::unzip(path, list = TRUE))$Length
  }
  check_file_memory(path, sum(parts, file.size(path)) / 4)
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
    check_used_range(path, sheet, length(top))
    read(sheet, first, c(NA, length(top)), guess_max = workbook_rows)
  }
  grid <- do.call(cbind, lapply(unname(top), trimmed))
  list(name = "a workbook", top = grid, body = body)
}

# The most that a sheet can have.
workbook_rows <- 2^20

# One stray cell far down makes readxl fill all the rows above it. So those that
# would pass the limit are looked through first, in parts that do not.
check_used_range <- function(path, sheet, width) {
  most <- ceiling(memory_limit() / (40 * width))
  skip <- most
  while (skip < workbook_rows) {
    cells <- with_reader(path, readxl::read_excel(
      path, sheet,
      skip = skip, n_max = most, col_names = FALSE, col_types = "text",
      progress = FALSE, .name_repair = "minimal"
    ))
    if (nrow(cells) > 0) {
      check_memory(
        5 * width * (skip + nrow(cells)),
        paste("Reading", name_list(basename(path))),
        paste("Delete any stray cells below row", big_number(skip), "first.")
      )
    }
    skip <- skip + most
  }
}

labelled_sheet <- function(path, reader, name) {
  check_file_memory(path, file.size(path))
  frame <- with_reader(path, getExportedValue("haven", reader)(path), "haven")
  frame_sheet(frame, name)
}

frame_sheet <- function(frame, name) {
  list(
    name = name, top = rbind(as_utf8(names(frame))), headings = names(frame),
    row = 1, first = 2, is_frame = TRUE, body = function(...) as.list(frame),
    row_names = if (.row_names_info(frame) > 0) row.names(frame)
  )
}
