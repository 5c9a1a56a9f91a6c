# Pieces of text for messages, printing and plots.

# Escapes control characters and invalid bytes, and shortens long names.
display_names <- function(x, width = 40) {
  x <- encodeString(as.character(x))
  long <- nchar(x, "width") > width
  # The items of a survey's grid differ only after the question that they share.
  grid <- "^(-?)(.{12,}?)(?: - | \\[)(.+?)\\]?$"
  stems <- sub(grid, "\\2", x[long], perl = TRUE)
  is_stem <- stems %in% stems[duplicated(stems)] | endsWith(stems, "?")
  shared <- which(long)[is_stem]
  x[shared] <- sub(grid, "\\1\\3", x[shared], perl = TRUE)
  long <- nchar(x, "width") > width
  x[long] <- paste0(strtrim(x[long], width - 3), "...")
  x
}

# '"a", "b" and 3 more'
name_list <- function(x, most = 5, quote = "\"", count = length(x)) {
  shown <- paste0(quote, display_names(utils::head(x, most)), quote)
  paste0(
    paste(shown, collapse = ", "),
    if (count > most) paste(" and", big_number(count - most), "more")
  )
}

big_number <- function(x) {
  formatC(x, format = "f", digits = 0, big.mark = ",", decimal.mark = ".")
}

# "1 sample", "2,000 samples"
count_of <- function(n, singular, plural = paste0(singular, "s")) {
  paste(big_number(n), if (n == 1) singular else plural)
}

describe_value <- function(x) {
  if (is.atomic(x) && is.null(dim(x)) && length(x) %in% 1:5) {
    return(name_list(x, quote = if (is.character(x)) "\"" else ""))
  }
  paste0("an object of class ", name_list(class(x)[1]))
}

# Code in backticks, a quoted name, and words joined by a no-break space each
# stay on one line.
wrapped <- function(...) {
  text <- paste0(...)
  spans <- gregexpr("`[^`]*`|\"(\\\\.|[^\"\\\\])*\"", text)
  regmatches(text, spans) <-
    lapply(regmatches(text, spans), gsub, pattern = " ", replacement = "\u00a0")
  lines <- strwrap(text, width = getOption("width"))
  gsub("\u00a0", " ", lines, fixed = TRUE)
}

cat_wrapped <- function(...) cat(wrapped(...), sep = "\n")

# Bytes that are no valid text are written as their codes.
as_utf8 <- function(x) {
  iconv(enc2utf8(as.character(x)), "UTF-8", "UTF-8", sub = "byte")
}

# Puts a minus before the names of members that run against their cluster.
marked_names <- function(names, signs) paste0(ifelse(signs < 0, "-", ""), names)
