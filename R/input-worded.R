# Answers that are words or factors, and the order in which they count.

# From the strongest "no" to the strongest "yes".
two_sided_scale <- function(no, yes) {
  degrees <- c(
    "completely", "totally", "extremely", "very strongly", "strongly", "very",
    "", "mostly", "moderately", "rather", "somewhat", "mildly", "slightly",
    "a little", "tend to"
  )
  side <- function(word) {
    unique(trimws(c(rbind(paste(degrees, word), paste(word, degrees)))))
  }
  middle <- c(
    paste("neither", c(yes, no), rep(c("nor", "or"), each = 2), c(no, yes)),
    "neither", "neutral", "neutral; no opinion", "undecided", "uncertain",
    "unsure", "not sure"
  )
  c(side(no), middle, rev(side(yes)))
}

common_scales <- c(
  list(
    c("no", "maybe", "yes"), c("false", "true"), c("incorrect", "correct"),
    c(
      "never", "almost never", "very rarely", "rarely", "seldom",
      "occasionally", "sometimes", "about half the time", "fairly often",
      "often", "frequently", "very often", "very frequently", "usually",
      "most of the time", "almost always", "always"
    ),
    c(
      "none of the time", "a little of the time", "some of the time",
      "a good bit of the time", "most of the time", "all of the time"
    ),
    c(
      "not at all", "several days", "more than half the days",
      "over half the days", "nearly every day"
    ),
    c(
      "none", "not at all", "very slightly or not at all", "very little",
      "a little", "a little bit", "slightly", "mild", "mildly", "somewhat",
      "moderate", "moderately", "a moderate amount", "quite a bit", "a lot",
      "severe", "very", "very much", "a great deal", "very severe", "extremely"
    ),
    c(
      "terrible", "very poor", "poor", "fair", "average", "good", "very good",
      "excellent"
    ),
    paste(
      c("not at all", "not", "slightly", "moderately", "very", "extremely"),
      "important"
    )
  ),
  Map(
    two_sided_scale,
    c("disagree", "dissatisfied", "unlikely", "inaccurate", "untrue", "false"),
    c("agree", "satisfied", "likely", "accurate", "true", "true")
  )
)

# The distinct answers of a column of text, without those that mean a gap. NULL
# if there are too many for a scale.
column_answers <- function(x) {
  answers <- if (is_text(x)) as.character(unique(x))
  if (length(answers) %in% 1:(2 * most_rating)) {
    unique(plain_words(answers[!is_gap_word(answers)]))
  }
}

# The numbers in answers such as "1 - never" or "Always (5)".
answer_numbers <- function(answers) {
  form <- paste0(
    "^(-?\\d{1,2})(?:$|\\s*[-=.:)(]?\\s*\\(?\\pL.*)|",
    "^\\pL.*\\((\\d{1,2})\\)$"
  )
  if (all(grepl(form, answers, perl = TRUE)) && any(grepl("[a-z]", answers))) {
    numbers <- as.numeric(sub(form, "\\1\\2", answers, perl = TRUE))
    if (!anyDuplicated(numbers) && diff(range(numbers)) < most_rating) numbers
  }
}

# For each column on a known scale, its answers in order. Columns of one scale
# get the same, so that one which nobody chose in some column shifts nothing.
worded_levels <- function(columns, scale = NULL) {
  answers <- Filter(length, lapply(columns, column_answers))
  levels <- list()
  scales <- c(if (!is.null(scale)) list(plain_words(scale)), common_scales)
  while (length(answers) > 0) {
    fits <- lapply(scales, function(words) {
      vapply(answers, function(x) all(x %in% words), logical(1))
    })
    best <- which.max(vapply(fits, sum, numeric(1)))
    own <- fits[[best]]
    if (!any(own)) break
    words <- intersect(scales[[best]], unlist(answers[own]))
    levels[names(answers)[own]] <- list(words)
    answers <- answers[!own]
  }
  numbered <- lapply(answers, function(x) {
    numbers <- answer_numbers(x)
    if (length(numbers) > 1) x[order(numbers)]
  })
  c(levels, Filter(length, numbered))
}

# The levels of the columns that have an order. One that a factor declares
# stands, unless it is merely alphabetical.
answer_levels <- function(columns, scale = NULL) {
  columns <- Filter(is_text, columns)
  declared <- Filter(length, lapply(columns, function(x) {
    known <- setdiff(levels(x), NA)
    if (is.ordered(x) || (is.factor(x) && length(known) == 2)) known
  }))
  chosen <- names(Filter(is.unsorted, declared))
  worded <- worded_levels(columns[!names(columns) %in% chosen], scale)
  for (words in unique(worded)) {
    own <- names(Filter(function(x) identical(x, words), worded))
    check_no_stray_answer(
      columns[!names(columns) %in% c(names(worded), chosen)], words
    )
    inform(
      "Counting the answers of ", name_list(own, 2), " in the order ",
      name_list(words, most_rating), "."
    )
  }
  declared <- declared[!names(declared) %in% names(worded)]
  if (length(declared) > 0) {
    inform(
      "Counting the levels of ", count_of(length(declared), "factor"),
      " by their order: ", name_list(names(declared)), "."
    )
  }
  levels <- c(declared, worded)
  levels[intersect(names(columns), names(levels))]
}

# A column that mostly has the `words` of a scale is one of its items.
check_no_stray_answer <- function(columns, words) {
  for (j in seq_along(columns)) {
    x <- as.character(columns[[j]])
    x <- x[!is_gap_word(x)]
    known <- plain_words(x) %in% words
    if (isTRUE(mean(known) > 0.5) && !all(known) && length(words) > 2) {
      abort(
        "type", "The column ", name_list(names(columns)[j]), " has answers ",
        "that are not on its scale: ", name_list(unique(x[!known])), ". ",
        "Correct them, or make them NA, as `na_strings` of ",
        "`read_variables()` does."
      )
    }
  }
}

# So many columns with the same few words are the items of a scale.
least_worded_items <- 3

check_no_unknown_scale <- function(columns, options, arg) {
  answers <- Filter(function(x) length(x) > 1, lapply(columns, column_answers))
  sharing <- function(words) {
    vapply(answers, function(x) all(x %in% words), logical(1))
  }
  counts <- vapply(answers, function(words) sum(sharing(words)), numeric(1))
  if (max(counts, 0) < least_worded_items) {
    return(invisible())
  }
  best <- names(answers)[which.max(counts)]
  items <- names(which(sharing(answers[[best]])))
  words <- unique(as.character(columns[[best]]))
  words <- paste0("c(", name_list(words[!is_gap_word(words)], Inf), ")")
  call <- if (isTRUE(options$is_file)) {
    paste0("read_variables(file, scale = ", words, ")")
  } else {
    paste0(arg, "[items] <- lapply(", arg, "[items], ordered, ", words, ")")
  }
  abort(
    "type", "The answers of ", name_list(items), " are not numeric, but words ",
    "whose order is unknown. Put them in order in `", call, "`."
  )
}

# `column` is a named list of one. Numbers are taken to be codes already.
level_codes <- function(column, levels, arg) {
  x <- column[[1]]
  if (!is_text(x)) {
    return(x)
  }
  x <- as.character(x)
  distinct <- unique(x)
  own <- levels[[names(column)]]
  codes <- match(distinct, own)
  codes[is.na(codes)] <- match(plain_words(distinct[is.na(codes)]), own)
  unknown <- distinct[is.na(codes) & !is_gap_word(distinct)]
  if (length(unknown) > 0) {
    abort(
      "names", "The column ", name_list(names(column)), " of `", arg,
      "` has levels that the fit does not know: ", name_list(unknown), "."
    )
  }
  codes[match(x, distinct)]
}
