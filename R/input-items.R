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

item_note <- function(table, options) {
  if (!is_scaled(options$transform)) {
    gap_code_note(table) %||% stray_column_note(table)
  }
}

# Ratings are a run of whole numbers. A few values that lie apart from the run
# are codes, if two or more of the items have them.
gap_code_note <- function(table) {
  if (ncol(table$values) > max_checked[["variables"]]) {
    return(NULL)
  }
  rows <- spread_places(nrow(table$values), max_checked[["samples"]])
  values <- as.matrix(table$values[rows, , drop = FALSE])
  answers <- apply(values, 2, function(x) sort(unique(x)), simplify = FALSE)
  is_item <- vapply(answers, function(x) {
    length(x) <= most_rating + 3 && all(x == round(x))
  }, logical(1))
  if (mean(is_item) <= 0.5 || nrow(values) < 3 * most_rating) {
    return(NULL)
  }
  values <- values[, is_item, drop = FALSE]
  codes <- c(distant_codes(answers[is_item]), shared_zero(values))
  coded <- colSums(array(values %in% codes, dim(values))) > 0
  if (sum(coded) >= 2) {
    paste0(
      if (length(codes) == 1) "The value " else "The values ",
      toString(codes), if (length(codes) == 1) " lies" else " lie",
      if (identical(codes, 0)) " below" else " far from",
      " the other answers in ", count_of(sum(coded), "variable"), ". If that ",
      "marks a skipped answer, set it to NA and use `na = \"pairwise\"`."
    )
  }
}

distant_codes <- function(answers) {
  all <- unlist(answers)
  seen <- sort(unique(all))
  runs <- cumsum(c(TRUE, diff(seen) > 1))
  main <- which.max(tabulate(runs[match(all, seen)]))
  ratings <- seen[runs == main]
  # Rare counts have a tail of stragglers too, but not the same in many columns.
  shared <- seen[runs != main & tabulate(match(all, seen)) >= 2]
  if (length(ratings) %in% 2:most_rating && sum(runs != main) <= 4) {
    shared[shared < 0 | shared %in% 7:9 | shared > 2 * max(ratings)]
  }
}

# Zero is a code if only some items have it, and mostly all of them at once.
shared_zero <- function(values) {
  zeros <- values == 0 & !is.na(values)
  some <- colSums(zeros) > 0
  if (sum(some) >= 3 && mean(some) <= 0.75) {
    shares <- rowMeans(zeros[, some])
    if (mean(shares[shares > 0]) > 0.8) 0
  }
}

# Whether three quarters of the variables end at one rating.
are_mostly_ratings <- function(facts) {
  top <- stats::median(facts$highest)
  top %in% 4:most_rating && mean(facts$highest == top) >= 0.75
}

# Some others go far past that rating, or have only two values.
stray_column_note <- function(table) {
  facts <- table$facts
  if (!are_mostly_ratings(facts)) {
    return(NULL)
  }
  top <- stats::median(facts$highest)
  stray <- facts$highest > 2 * top | facts$highest - facts$lowest == 1
  stray <- stray & is_among(table, table[["wanted"]])
  if (any(stray)) {
    paste0(
      "Most variables are ratings of up to ", top, ", unlike ",
      name_columns(table, stray), ". Leave out any that are not items: ",
      "`features` names those to cluster."
    )
  }
}
