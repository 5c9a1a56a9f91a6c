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

# Codes for gaps, or else columns that are no items.
item_note <- function(table, options) {
  if (is_scaled(options$transform) || table$facts$n < 3 * most_rating ||
    ncol(table$values) > max_checked[["variables"]]) {
    return(NULL)
  }
  rows <- spread_places(nrow(table$values), max_checked[["samples"]])
  values <- as.matrix(table$values[rows, , drop = FALSE])
  gap_code_note(values) %||%
    if (!looks_like_counts(table$facts)) stray_column_note(values, table)
}

# A few values that lie apart from the rest are codes, if they are negative or
# two or more of the variables have them.
gap_code_note <- function(values) {
  # A code recurs.
  if (!anyDuplicated(c(values), incomparables = NA)) {
    return(NULL)
  }
  answers <- apply(values, 2, function(x) sort(unique(x)), simplify = FALSE)
  is_item <- vapply(answers, function(x) {
    length(x) <= most_rating + 3 && all(x == round(x))
  }, logical(1))
  if (mean(is_item) > 0.5) {
    values <- values[, is_item, drop = FALSE]
    codes <- c(distant_codes(answers[is_item]), shared_zero(values))
  } else {
    codes <- unlist(apply(values, 2, distant_values, simplify = FALSE))
    codes <- sort(unique(codes[duplicated(codes)]))
  }
  coded <- colSums(array(values %in% codes, dim(values))) > 0
  if (sum(coded) >= 2 || any(codes < 0)) {
    paste0(
      if (length(codes) == 1) "The value " else "The values ",
      toString(codes), if (length(codes) == 1) " lies" else " lie",
      if (identical(codes, 0)) " below" else " far from",
      " the other answers in ", count_of(sum(coded), "variable"), ". If that ",
      "marks a skipped answer, set it to NA and use `na = \"pairwise\"`."
    )
  }
}

most_gap_codes <- 4

# Ratings are a run of whole numbers.
distant_codes <- function(answers) {
  all <- unlist(answers)
  seen <- sort(unique(all))
  runs <- cumsum(c(TRUE, diff(seen) > 1))
  main <- which.max(tabulate(runs[match(all, seen)]))
  ratings <- seen[runs == main]
  # Rare counts have a tail of stragglers too, but not the same in many columns.
  shared <- seen[runs != main & (seen < 0 | tabulate(match(all, seen)) >= 2)]
  few <- sum(runs != main) <= most_gap_codes
  if (few && length(ratings) %in% 2:most_rating) {
    shared[shared < 0 | shared %in% 7:9 | shared > 2 * max(ratings)]
  }
}

# Among measurements, codes recur, and lie further off than the rest spread.
distant_values <- function(x) {
  seen <- sort(unique(x))
  rest <- utils::head(seen[-seq_len(most_gap_codes)], -most_gap_codes)
  if (length(rest) > most_gap_codes) {
    far <- abs(x - mean(range(rest))) > 2 * diff(range(rest))
    unique(x[which(far & duplicated(x))])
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

# Items are alike. A few columns are not if their mean lies beyond the items'
# range, or no other column has their labels for values. Among ratings, nor are
# those with two values, with fractions, or that go far past the top.
stray_column_note <- function(values, table) {
  facts <- table$facts
  ends <- c(stats::median(facts$lowest), stats::median(facts$highest))
  means <- facts$sums / (facts$n - facts$missing)
  labels <- lapply(as.list(table$annotation)[table$variables], attr, "labels")
  shared <- duplicated(labels) | duplicated(labels, fromLast = TRUE)
  stray <- means < ends[1] | means > ends[2] | lengths(labels) > 2 & !shared
  alike <- mean(abs(means - mean(ends)) < diff(ends) / 4, na.rm = TRUE) >= 0.75
  ratings <- ends[2] %in% 4:most_rating && share_a_top(facts)
  if (ratings) {
    stray <- stray | facts$highest > 2 * ends[2] |
      facts$highest - facts$lowest == 1 | !apply(values, 2, is_whole)
  }
  stray <- stray %in% TRUE & has_spread(facts)
  named <- stray & is_among(table, table[["wanted"]])
  if (any(named) && mean(stray) <= 0.25 && (ratings || alike)) {
    paste0(
      "Most variables ", if (ratings) "are ratings of" else "run", " up to ",
      signif(ends[2], 2), ", unlike ", name_columns(table, named), ". Leave ",
      "out any that are not items: `features` names those to cluster."
    )
  }
}
