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

# The bytes of a file that gzip, bzip2 or xz may have packed.
unpacked_bytes <- function(path) {
  connections <- list(gzfile(path, "rb"), file(path, "rb", raw = TRUE))
  on.exit(lapply(connections, close))
  chunks <- list(raw())
  while (length(chunk <- readBin(connections[[1]], "raw", 2^22)) > 0) {
    chunks <- c(chunks, list(chunk))
    check_file_memory(path, sum(as.double(lengths(chunks))) / 4)
  }
  # R reads a gzip file that was cut short without a word. A whole one ends with
  # the size of its last part, which cannot pass that of all.
  bytes <- function(count) as.integer(readBin(connections[[2]], "raw", count))
  if (identical(bytes(2), c(0x1fL, 0x8bL))) {
    seek(connections[[2]], max(file.size(path) - 4, 0))
    if (sum(bytes(4) * 256^(0:3)) > sum(as.double(lengths(chunks)))) {
      stop("it ends too early, as after a download that broke off.")
    }
  }
  unlist(chunks)
}

# In UTF-8. Text that is neither that nor UTF-16 is as Windows saves it.
read_text_lines <- function(path) {
  if (dir.exists(local_path(path))) {
    abort("argument", name_list(path), " is a folder.")
  }
  bytes <- with_reader(path, unpacked_bytes(local_path(path)))
  if (paste(bytes[1:2], collapse = "") %in% c("fffe", "feff")) {
    bytes <- iconv(list(bytes), "UTF-16", "UTF-8", "byte", toRaw = TRUE)[[1]]
  }
  if (any(utils::head(bytes, 1e5) == 0)) {
    abort_file(
      path, "is not text, nor another kind of file that covclust reads. Save ",
      "it as tab-delimited text.",
      kind = "type"
    )
  }
  connection <- rawConnection(bytes)
  on.exit(close(connection))
  lines <- readLines(connection, -1, TRUE, FALSE, "UTF-8", skipNul = TRUE)
  foreign <- !validUTF8(lines)
  if (any(foreign)) {
    inform(name_list(basename(path)), " is read as Windows-1252, not UTF-8.")
    lines[foreign] <- iconv(lines[foreign], "CP1252", "UTF-8", sub = "byte")
  }
  ends <- intersect(c(1, length(lines)), seq_along(lines))
  replace(lines, ends, gsub("[\ufeff\u001a]", "", lines[ends], perl = TRUE))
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
