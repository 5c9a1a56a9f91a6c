# Files of text: their packing, their encoding and their lines.

# The full path. Nothing is ever fetched.
local_path <- function(path) {
  if (grepl("^[a-z]+://", path, ignore.case = TRUE, useBytes = TRUE)) {
    abort(
      "argument", name_list(path), " is a web address. Download the file ",
      "first, and pass its path."
    )
  }
  if (!file.exists(path)) {
    abort("argument", "There is no file ", name_list(path), ".")
  }
  normalizePath(path)
}

abort_file <- function(path, ..., kind = "file") {
  abort(kind, name_list(basename(path)), " ", ...)
}

# Runs `code`, which reads the file with a `package`, and turns that reader's
# errors and warnings into one of ours.
with_reader <- function(path, code, package = "base") {
  check_installed(package, paste("Reading", name_list(basename(path))))
  problems <- character()
  # Leaving a reader at a warning would leave it uncleaned.
  result <- tryCatch(
    withCallingHandlers(code, warning = function(w) {
      problems <<- c(problems, conditionMessage(w))
      invokeRestart("muffleWarning")
    }),
    error = identity
  )
  if (inherits(result, "covclust_error")) stop(result)
  if (inherits(result, "error")) problems <- conditionMessage(result)
  if (length(problems) > 0) {
    abort_file(path, "cannot be read: ", display_names(problems[1], 200))
  }
  result
}

check_file_memory <- function(path, values) {
  check_memory(
    2 * values, paste("Reading", name_list(basename(path))),
    "Save fewer variables or samples, or use a format that stays on disk."
  )
}

first_bytes <- function(path, count) {
  connection <- file(path, "rb", raw = TRUE)
  on.exit(close(connection))
  readBin(connection, "raw", count)
}

# The marks of gzip, bzip2 and xz, and of both orders of UTF-16.
packed_marks <- c("1f8b", "425a68", "fd377a58")
wide_marks <- c("fffe", "feff")

starts_with <- function(bytes, marks) {
  any(startsWith(paste(bytes[1:4], collapse = ""), marks))
}

unpacked_bytes <- function(path) {
  check_file_memory(path, file.size(path) / 8)
  bytes <- first_bytes(path, file.size(path))
  if (!starts_with(bytes, packed_marks)) {
    return(bytes)
  }
  connection <- gzfile(path, "rb")
  on.exit(close(connection))
  chunks <- list(raw())
  while (length(chunk <- readBin(connection, "raw", 2^22)) > 0) {
    chunks <- c(chunks, list(chunk))
    check_file_memory(path, sum(as.double(lengths(chunks))) / 8)
  }
  # R reads a gzip file that was cut short without a word. A whole one ends with
  # the size of its last part, which cannot pass that of all.
  stated <- sum(as.integer(utils::tail(bytes, 4)) * 256^(0:3))
  if (starts_with(bytes, "1f8b") && stated > sum(as.double(lengths(chunks)))) {
    stop("it ends too early, as after a download that broke off.")
  }
  unlist(chunks)
}

# Unpacked, and not in UTF-16.
text_bytes <- function(path) {
  if (dir.exists(local_path(path))) {
    abort("argument", name_list(path), " is a folder.")
  }
  bytes <- with_reader(path, unpacked_bytes(local_path(path)))
  if (starts_with(bytes, wide_marks)) {
    bytes <- iconv(list(bytes), "UTF-16", "UTF-8", "byte", toRaw = TRUE)[[1]]
  }
  if (any(utils::head(bytes, 1e5) == 0)) {
    abort_file(
      path, "is not text, nor another kind of file that covclust reads. Save ",
      "it as tab-delimited text.",
      kind = "type"
    )
  }
  bytes
}

# Text that is no UTF-8 is taken to be as Windows saves it.
decoded <- function(x) {
  Encoding(x) <- "UTF-8"
  foreign <- !validUTF8(x)
  x[foreign] <- iconv(x[foreign], "CP1252", "UTF-8", sub = "byte")
  x
}

# So many lines of a plain file or a connection, or with -1 all.
first_lines <- function(plain, count) {
  lines <- decoded(readLines(plain, count, warn = FALSE, skipNul = TRUE))
  ends <- intersect(c(1, length(lines)), seq_along(lines))
  replace(lines, ends, gsub("[\ufeff\u001a]", "", lines[ends], perl = TRUE))
}

read_text_lines <- function(path) {
  connection <- rawConnection(text_bytes(path))
  on.exit(close(connection))
  if (!all(validUTF8(readLines(connection, warn = FALSE, skipNul = TRUE)))) {
    inform(name_list(path), " is not in UTF-8, and is read as Windows-1252.")
  }
  seek(connection, 0)
  first_lines(connection, -1)
}

abort_no_table <- function(path) {
  abort_file(path, "has no table with rows in it.")
}

file_extension <- function(path) {
  name <- sub("\\.(gz|bz2|xz)$", "", tolower(as_utf8(basename(path))))
  if (grepl(".", name, fixed = TRUE)) sub(".*\\.", "", name) else ""
}

# The extension and, on the next lines, the first bytes, with "?" for any that
# is not plain text. A folder is "/".
file_start <- function(path) {
  if (dir.exists(path)) {
    return("/")
  }
  connection <- with_reader(path, gzfile(path, "rb"))
  on.exit(close(connection))
  bytes <- with_reader(path, readBin(connection, "raw", 2000))
  plain <- as.integer(bytes) %in% c(9, 10, 13, 32:126)
  bytes[!plain] <- charToRaw("?")
  paste0(file_extension(path), "\n", chartr("\r", "\n", rawToChar(bytes)))
}
