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

# The numbers in answers such as "1 - never" or "Always (5)", or NA.
answer_numbers <- function(answers) {
  form <- paste0(
    "^(-?\\d{1,2})(?:$|\\s*[-=.:)(]?\\s*\\(?\\pL.*)|",
    "^\\pL.*\\((\\d{1,2})\\)$"
  )
  numbers <- sub(form, "\\1\\2", answers, perl = TRUE)
  numbers[!grepl(form, answers, perl = TRUE)] <- NA
  stats::setNames(as.numeric(numbers), answers)
}

in_order <- function(answers) stats::setNames(seq_along(answers), answers)

# For each column on a known scale, the numbers of its answers. Columns of one
# scale get the same, so that one which nobody chose in some shifts nothing.
worded_codes <- function(answers, scale) {
  codes <- list()
  scales <- c(list(plain_words(scale)), common_scales)
  repeat {
    fits <- lapply(scales, function(words) within_scale(answers, words))
    best <- if (any(fits[[1]])) 1 else which.max(vapply(fits, sum, numeric(1)))
    own <- fits[[best]]
    if (!any(own)) break
    words <- scales[[best]]
    if (best > 1) words <- intersect(words, unlist(answers[own]))
    codes[names(answers)[own]] <- list(in_order(words))
    answers <- answers[!own]
  }
  numbered <- Filter(function(x) {
    length(x) > 1 & !anyDuplicated(x) & any(grepl("[a-z]", names(x))) &
      isTRUE(diff(range(x)) < most_rating)
  }, lapply(answers, answer_numbers))
  c(codes, lapply(numbered, sort))
}

within_scale <- function(answers, words) {
  vapply(answers, function(x) all(x %in% words), logical(1))
}

# So many columns with the same few words are the items of a scale.
least_worded_items <- 3

# The names of such columns.
share_words <- function(answers) {
  answers <- Filter(function(x) length(x) > 1 && !any(is_number(x)), answers)
  sharing <- lapply(answers, function(words) within_scale(answers, words))
  scales <- Filter(function(x) sum(x) >= least_worded_items, sharing)
  names(answers)[Reduce(`|`, scales, FALSE)]
}

# Adds the `codes` of the columns that have an order, whose kind is "answers".
# One that a factor declares stands, unless it is merely alphabetical. Items of
# an unknown scale are "words", and those that stray from a known one "mixed".
with_answers <- function(columns, reading) {
  headings <- names(columns$values)
  asked <- reading[["variables"]] %||% reading$fitted %||%
    setdiff(headings, c(reading$aside, reading$exclude))
  open <- headings %in% asked & columns$kind %in% c("text", "mixed")
  but <- function(x, done) x[!names(x) %in% names(done)]
  text <- but(columns$values[open], reading$codes)
  declared <- lapply(text, function(x) in_order(setdiff(levels(x), NA)))
  declared <- declared[vapply(text, is.ordered, NA) | lengths(declared) == 2]
  chosen <- Filter(function(x) is.unsorted(names(x)), declared)
  answers <- Filter(length, lapply(text, column_answers))
  worded <- worded_codes(but(answers, chosen), reading$scale)
  codes <- c(reading$codes, chosen, worded, declared)
  columns$codes <- codes[intersect(headings[open], names(codes))]
  words <- unlist(lapply(worded[lengths(worded) > 2], names))
  strays <- Filter(function(x) {
    isTRUE(mean(plain_words(x[!is_gap_word(x)]) %in% words) > 0.5)
  }, but(text, codes))
  kinds <- list(
    words = share_words(but(answers, codes)), mixed = names(strays),
    answers = names(codes)
  )
  for (kind in names(kinds)) {
    columns$kind[open & headings %in% kinds[[kind]]] <- kind
  }
  columns
}

are_numbered <- function(codes) identical(answer_numbers(names(codes)), codes)

# The numbers of some columns of answers. Answers that carry their own need not
# have been seen before.
coded_answers <- function(columns, codes, reading, arg) {
  codes <- codes[names(columns)]
  fresh <- !names(codes) %in% names(reading$codes)
  report_answers(columns[fresh], codes[fresh])
  numbers <- Map(function(x, own, name) {
    seen <- unique(as.character(x))
    words <- ifelse(seen %in% names(own), seen, plain_words(seen))
    if (are_numbered(own)) own <- answer_numbers(words)
    numbers <- unname(own[match(words, names(own))])
    unknown <- seen[is.na(numbers) & !is_gap_word(seen)]
    if (length(unknown) > 0) {
      abort(
        "names", "The column ", name_list(name), " of `", arg, "` has answers ",
        "that the fit does not know: ", name_list(unknown), ". Make them NA, ",
        "or fit data that were read with the whole `scale`."
      )
    }
    numbers[match(x, seen)]
  }, columns, codes, names(columns))
  report_gap_words(columns, numbers)
  numbers
}

report_answers <- function(columns, codes) {
  ways <- unlist(Map(function(x, own) {
    if (identical(names(own), levels(x))) {
      "by the order of their levels"
    } else if (are_numbered(own)) {
      "by the numbers in them"
    } else {
      paste("in the order", name_list(names(own), most_rating))
    }
  }, columns, codes))
  for (way in unique(ways)) {
    inform(
      "Counting the answers of ", count_of(sum(ways == way), "column"), " (",
      name_list(names(codes)[ways == way], 2), ") ", way, "."
    )
  }
}
