# Signs that a table of answers to a questionnaire is not read as it was meant.

# NULL unless the variables look like the answers to a questionnaire. Each
# yes-or-no item's `difficulty` is on the normal scale, and NA for the others.
describe_answers <- function(table, used, options) {
  facts <- table$facts
  spans <- (facts$highest - facts$lowest)[used]
  if (!facts$whole_numbers || stats::median(spans) > most_rating ||
    is_scaled(options$transform)) {
    return(NULL)
  }
  rates <- (facts$sums / (facts$n - facts$missing) - facts$lowest)[used]
  rates[spans != 1 | options$transform == "ordinal"] <- NA
  list(difficulty = stats::qnorm(rates))
}

# Rating scales stop at about 10.
most_rating <- 12

# What surveys write in place of a skipped answer.
gap_codes <- c(-999, -99, -9, 99, 999)

item_note <- function(table, options) {
  if (!is_scaled(options$transform)) {
    gap_code_note(table) %||% stray_column_note(table)
  }
}

# Two or more variables hold a code, and most of those only ratings besides.
gap_code_note <- function(table) {
  facts <- table$facts
  for (code in gap_codes) {
    coded <- which((if (code < 0) facts$lowest else facts$highest) == code)
    rated <- vapply(coded, function(j) {
      all(table$values[, j] %in% c(code, 0:most_rating, NA))
    }, logical(1))
    if (sum(rated) >= max(2, length(facts$lowest) / 10) && mean(rated) > 0.5) {
      return(paste0(
        "The value ", code, " lies far from the other answers in ",
        count_of(length(coded), "variable"), ". If it marks a skipped answer, ",
        "set it to NA and use `na = \"pairwise\"`."
      ))
    }
  }
  NULL
}

# Three quarters of the variables end at one rating, and some others go far past
# it or have only two values.
stray_column_note <- function(table) {
  facts <- table$facts
  top <- stats::median(facts$highest)
  if (!top %in% 4:most_rating || mean(facts$highest == top) < 0.75) {
    return(NULL)
  }
  stray <- facts$highest > 2 * top | facts$highest - facts$lowest == 1
  if (any(stray)) {
    paste0(
      "Most variables are ratings of up to ", top, ", unlike ",
      name_columns(table, stray), ". Leave out any that are not items."
    )
  }
}
