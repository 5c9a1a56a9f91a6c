# What a column holds: numbers, numbers that were saved as text, or gaps.

is_text <- function(x) is.character(x) || is.factor(x)

is_date <- function(x) inherits(x, c("Date", "POSIXt"))

# What people and programs write for a missing value, in lower case.
gap_words <- c(
  "", "na", "n/a", "#n/a", "n.a.", "nan", "null", "-", "--", ".", "?",
  "missing", "unknown", "not applicable", "no answer", "don't know",
  "do not know", "prefer not to say", "prefer not to answer", "#null!",
  "#div/0!", "#value!", "#num!"
)

trimmed <- function(x) {
  x <- as.character(x)
  odd <- grepl("[^!-~]", x, perl = TRUE, useBytes = TRUE)
  replace(x, odd, trimws(as_utf8(x[odd]), whitespace = "[\\h\\v]"))
}

# For comparing words, however they were typed.
plain_words <- function(x) {
  tolower(gsub("\\h+", " ", chartr("\u2019", "'", trimmed(x)), perl = TRUE))
}

is_gap_word <- function(x) {
  if (is_text(x)) is.na(x) | plain_words(x) %in% gap_words else is.na(x)
}

# Names the words that became missing values when the columns of `text` were
# turned into `numbers`.
report_gap_words <- function(text, numbers) {
  lost <- Map(function(x, y) as.character(unique(x[is.na(y)])), text, numbers)
  words <- unique(unlist(lost, use.names = FALSE))
  words <- words[!plain_words(words) %in% c("", "na", NA)]
  if (length(words) > 0) inform("Reading ", name_list(words), " as missing.")
}

# How a number looks if `decimal` is its decimal mark.
number_form <- function(decimal) {
  group <- paste0("[\\h'\u2019", setdiff(c(".", ","), decimal), "]")
  paste0(
    "^[-+\u2212]?(?=[.,]?\\d)(\\d*|[1-9]\\d{0,2}(", group, "\\d{3})+)([",
    decimal, "]\\d*)?([eE][-+]?\\d+)?$"
  )
}

# The mark that more of the `text` can be read with. NA if both can read it all,
# but in different ways, as with 1,234.
decimal_mark <- function(text) {
  text <- trimmed(text)
  point <- grepl(number_form("."), text, perl = TRUE)
  comma <- grepl(number_form(","), text, perl = TRUE)
  if (sum(comma) > sum(point)) {
    ","
  } else if (sum(point) > sum(comma) || !any(grepl("[.,]", text[point]))) {
    "."
  } else {
    NA_character_
  }
}

# The numbers, or NULL unless all of the text is numbers and gaps. Leading zeros
# mark IDs.
as_numbers <- function(text, decimal) {
  distinct <- unique(text)
  are_numbers <- function(x) {
    x <- trimmed(x[!is_gap_word(x)])
    all(grepl(number_form(decimal), x, perl = TRUE) & !grepl("^0[0-9]", x))
  }
  if (!are_numbers(utils::head(distinct, 20)) || !are_numbers(distinct)) {
    return(NULL)
  }
  digits <- gsub(
    paste0("[^-+0-9eE", decimal, "]"), "", chartr("\u2212", "-", distinct)
  )
  digits[is_gap_word(distinct)] <- NA
  as.numeric(chartr(",", ".", digits))[match(text, distinct)]
}

share_matching <- function(x, pattern) {
  x <- as.character(x)
  mean(grepl(pattern, x[!is.na(x)], perl = TRUE, useBytes = TRUE))
}

# Digits, perhaps grouped, with a sign, an exponent or a unit around them.
number_pattern <- paste0(
  "^\\s*[-+$]?(\\d+|\\d{1,3}([ ,.']\\d{3})+)?([.,]\\d+)?(?<=\\d)",
  "([eE][-+]?\\d+)?\\s*%?\\s*$"
)

# Codes that a column from SPSS declares missing become NA.
plain_column <- function(x) {
  if (!inherits(x, c("haven_labelled", "labelled")) || is.factor(x)) {
    return(x)
  }
  values <- as.vector(unclass(x))
  range <- attr(x, "na_range") %||% c(NA, NA)
  declared <- values %in% attr(x, "na_values") |
    (values >= range[1] & values <= range[2]) %in% TRUE
  stats::setNames(replace(values, declared, NA), names(x))
}

is_number <- function(x) grepl(number_pattern, x, perl = TRUE, useBytes = TRUE)

# Text that is mostly numbers is "mixed" if it has fractions, repeats or a slip.
# Otherwise the numbers may be names.
column_kind <- function(x) {
  if (!is_text(x) || NCOL(x) != 1) {
    numbers <- NCOL(x) == 1 & (is.numeric(x) | is.logical(x))
    return(if (numbers) "number" else "other")
  }
  share <- share_matching(x, number_pattern)
  mixed <- isTRUE(share >= 0.5) &&
    (has_fractions(x) | share >= 0.75 & (share < 1 | anyDuplicated(x) > 0))
  if (mixed) "mixed" else "text"
}

has_fractions <- function(x) {
  is_text(x) && any(grepl("[.,%]", x, useBytes = TRUE))
}

is_whole <- function(x) is.numeric(x) && all(x == round(x), na.rm = TRUE)

check_numeric_columns <- function(columns, arg) {
  bad <- columns[vapply(columns, column_kind, "") != "number"]
  if (length(bad) > 0) {
    abort(
      "type", "The column ", name_list(names(bad)), " of `", arg, "` is not ",
      "numeric. Convert it with `as.numeric()`."
    )
  }
}

# Turns the columns of text that hold only numbers and gaps into numbers.
typed_columns <- function(columns, decimal = ".") {
  words <- vapply(columns, is.character, NA)
  text <- columns[words]
  columns[words] <- lapply(text, function(x) as_numbers(x, decimal) %||% x)
  report_gap_words(text, columns[words])
  rows <- .set_row_names(NROW(columns[[1]]))
  structure(columns, class = "data.frame", row.names = rows)
}

# The user's `codes` for a gap become NA. They may be SPSS's labels of values.
without_codes <- function(x, codes) {
  if (length(codes) == 0 || !(is_text(x) || is.numeric(x))) {
    return(x)
  }
  if (is.numeric(x)) {
    labels <- attr(x, "labels", exact = TRUE)
    numbers <- suppressWarnings(as.numeric(codes))
    codes <- c(numbers[!is.na(numbers)], labels[names(labels) %in% codes])
  }
  replace(x, (if (is.factor(x)) x else unclass(x)) %in% codes, NA)
}

is_empty <- function(x) all(is.na(x[1])) && all(is.na(x))

take_rows <- function(x, rows) if (is.null(dim(x))) x[rows] else x[rows, ]

is_padded <- function(x) {
  is.character(x) && isTRUE(share_matching(x, "^[0-9]+$") == 1)
}
