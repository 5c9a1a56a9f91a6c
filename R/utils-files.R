# Writing text files.

check_path <- function(file) {
  if (missing(file) || !is_string(file) || !nzchar(file)) {
    abort("argument", "`file` must be a path, as in `file = \"result\"`.")
  }
}

# `lines` must be in UTF-8. Returns the path, invisibly.
write_text <- function(lines, file) {
  force(lines)
  refuse <- function(problem) {
    abort("argument", "Cannot write `file`: ", conditionMessage(problem), ".")
  }
  connection <- tryCatch(base::file(file, "wb"), warning = refuse)
  on.exit(close(connection))
  writeLines(lines, connection, useBytes = TRUE)
  invisible(file)
}
