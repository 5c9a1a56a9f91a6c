# Numbers that were saved as text.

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

is_gap_word <- function(x) is.na(x) | plain_words(x) %in% gap_words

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

looks_numeric <- function(x) {
  is_text(x) && isTRUE(share_matching(x, number_pattern) >= 0.5)
}

# Whole numbers can be IDs; fractions are measurements.
is_decimal <- function(x) {
  looks_numeric(x) && share_matching(x, "[.,%]") > 0
}

check_numeric_columns <- function(columns, arg) {
  is_numbers <- function(x) (is.numeric(x) || is.logical(x)) && NCOL(x) == 1
  bad <- columns[!vapply(columns, is_numbers, logical(1))]
  if (length(bad) > 0) {
    abort(
      "type", "`", arg, "` has ",
      count_of(length(bad), "column that is", "columns that are"),
      " not numeric: ", name_list(names(bad)), ". ", likely_cause(bad)
    )
  }
}

likely_cause <- function(columns) {
  column <- Find(
    function(x) is_decimal(x) || (is.character(x) && looks_numeric(x)), columns
  )
  if (is.null(column)) {
    return(paste(
      "Remove labels and groups, or convert them to numbers. Only one column",
      "of unique IDs is taken as names. If the rows are the variables, set",
      "`variables_in = \"rows\"`."
    ))
  }
  text <- as.character(column[!is.na(column)])
  odd <- text[!grepl("^[-+0-9.eE ]*$", text, useBytes = TRUE)]
  example <- c(odd[!is_gap_word(odd)], odd, text)[1]
  paste0(
    "Numbers seem to have been read as text, such as ", name_list(example),
    ". ",
    if (grepl("[0-9],[0-9]", example, useBytes = TRUE)) {
      "For decimal commas, read the file with `read_variables()`."
    } else {
      "Name missing values in `na.strings`, or convert with `as.numeric()`."
    }
  )
}
