# Files of text: their packing, their encoding and their first lines.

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

# Turns a reader's own errors and warnings into one of ours.
reading <- function(path, code) {
  problems <- character()
  refuse <- function(problem) {
    abort(
      "file", "Cannot read ", name_list(basename(path)), ": ",
      display_names(problem, 200)
    )
  }
  # Leaving a reader at a warning would leave it uncleaned.
  result <- tryCatch(
    withCallingHandlers(code, warning = function(w) {
      problems <<- c(problems, conditionMessage(w))
      invokeRestart("muffleWarning")
    }),
    error = identity
  )
  if (inherits(result, "covclust_error")) stop(result)
  if (inherits(result, "error")) refuse(conditionMessage(result))
  if (length(problems) > 0) refuse(problems[1])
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

starts_with_bytes <- function(path, marks) {
  startsWith(paste(first_bytes(path, 4), collapse = ""), marks)
}

# Calls `f` with the path of the file's text, unpacked and not in UTF-16.
with_plain_text <- function(path, f) {
  plain <- path
  scratch <- tempfile()
  on.exit(unlink(scratch))
  # The marks of gzip, bzip2 and xz.
  if (any(starts_with_bytes(path, c("1f8b", "425a68", "fd377a58")))) {
    plain <- reading(path, unpack(path, scratch))
  }
  wide <- c("UTF-16LE", "UTF-16BE")[starts_with_bytes(plain, c("fffe", "feff"))]
  if (length(wide) > 0) {
    check_file_memory(path, file.size(plain) / 4)
    bytes <- list(first_bytes(plain, file.size(plain)))
    writeBin(iconv(bytes, wide, "UTF-8", "byte", toRaw = TRUE)[[1]], scratch)
    plain <- scratch
  }
  if (any(first_bytes(plain, 1e5) == 0)) {
    abort(
      "type", name_list(basename(path)), " is not text, nor another kind of ",
      "file that covclust reads. Save it as tab-delimited text."
    )
  }
  f(plain)
}

unpack <- function(path, target) {
  from <- gzfile(path, "rb")
  to <- file(target, "wb")
  on.exit(lapply(list(from, to), close))
  size <- 0
  while (length(chunk <- readBin(from, "raw", 2^22)) > 0) {
    size <- size + length(chunk)
    check_file_memory(path, size / 16)
    writeBin(chunk, to)
  }
  check_gzip_end(path, size)
  target
}

# R reads a gzip file that was cut short without a word. A whole one ends with
# the size of its last part, which cannot pass that of all.
check_gzip_end <- function(path, size) {
  connection <- file(path, "rb", raw = TRUE)
  on.exit(close(connection))
  seek(connection, max(file.size(path) - 4, 0))
  stated <- sum(as.integer(readBin(connection, "raw", 4)) * 256^(0:3))
  if (starts_with_bytes(path, "1f8b") && stated > size) {
    stop("it ends too early, as after a download that broke off.")
  }
}

# Text that is no UTF-8 is taken to be as Windows saves it.
decoded <- function(x) {
  Encoding(x) <- "UTF-8"
  foreign <- !validUTF8(x)
  x[foreign] <- iconv(x[foreign], "CP1252", "UTF-8", sub = "byte")
  x
}

# So many lines of a plain file, or with -1 all.
first_lines <- function(plain, count) {
  lines <- decoded(readLines(plain, count, warn = FALSE, skipNul = TRUE))
  gsub("[\ufeff\u001a]", "", lines, perl = TRUE)
}

read_text_lines <- function(path) {
  path <- local_path(path)
  if (dir.exists(path)) abort("argument", name_list(path), " is a folder.")
  with_plain_text(path, function(plain) {
    check_file_memory(path, file.size(plain) / 4)
    if (!all(validUTF8(readLines(plain, warn = FALSE, skipNul = TRUE)))) {
      inform(name_list(path), " is not in UTF-8, and is read as Windows-1252.")
    }
    first_lines(plain, -1)
  })
}
