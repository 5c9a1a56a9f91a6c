# Saves a matrix of cells as text, in a file that lasts as long as the caller.
saved <- function(cells, sep = ",", end = "\n", above = NULL, below = NULL,
                  encoding = "UTF-8", extension = ".csv",
                  frame = parent.frame()) {
  special <- grepl(paste0("[\"\n", sep, "]"), cells)
  cells[special] <- paste0("\"", gsub("\"", "\"\"", cells[special]), "\"")
  lines <- c(above, apply(cells, 1, paste, collapse = sep), below)
  text <- enc2utf8(paste0(lines, end, collapse = ""))
  path <- withr::local_tempfile(fileext = extension, .local_envir = frame)
  connection <- (if (endsWith(path, ".gz")) gzfile else file)(path, "wb")
  writeBin(iconv(text, "UTF-8", encoding, toRaw = TRUE)[[1]], connection)
  close(connection)
  path
}

# The cells of a matrix with its names.
with_names <- function(x, corner = "id") {
  unname(rbind(c(corner, colnames(x)), cbind(rownames(x), x)))
}

# A list of files that hold the same cells, as different people save them.
saved_ways <- function(cells, frame = parent.frame()) {
  save <- function(...) saved(..., frame = frame)
  commas <- sub("^(-?[0-9]+)\\.([0-9]+)$", "\\1,\\2", cells)
  blank <- character(ncol(cells))
  list(
    plain = save(cells), tabs = save(cells, "\t", extension = ".txt.gz"),
    continental = save(commas, ";", "\r\n", encoding = "CP1252"),
    quoted_commas = save(commas), old_mac = save(cells, end = "\r"),
    unicode = save(cells, "\t", "\r\n", "\ufeffTitle", encoding = "UTF-16LE"),
    title = save(cells, above = c("A study, of 2024", "")),
    padded = save(cbind(rbind(replace(blank, 1, "Title"), cells, blank), "")),
    holes = save(rbind(cells[1:3, ], blank, cells[-(1:3), ]), below = ""),
    total = save(rbind(cells, replace(cells[2, ], 1, "Total"))),
    spaces = save(replace(cells, TRUE, paste0(" ", cells, "\u00a0")))
  )
}

values_of <- function(...) quietly(read_variables(...))$values

agreement <- c(
  "Strongly disagree", "Disagree", "Neither agree nor disagree", "Agree",
  "Strongly agree"
)

rating_data <- function(n = 200, sizes = c(5, 5)) {
  x <- factor_data(n, sizes)$x
  replace(x, TRUE, findInterval(x, c(-Inf, -1.3, -0.5, 0.5, 1.3)))
}

# Runs the first call with arguments that `code` names in a message or an error.
follow_advice <- function(code) {
  said <- character()
  keep <- function(condition) said <<- c(said, conditionMessage(condition))
  tryCatch(quietly(withCallingHandlers(code, message = keep)), error = keep)
  calls <- unlist(regmatches(said, gregexpr("`\\w+\\([^`]+\\)`", said)))
  quietly(eval(str2lang(gsub("`", "", calls[1])), parent.frame()))
}
