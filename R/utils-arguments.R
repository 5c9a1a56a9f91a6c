# Checks of single arguments. Each returns the value in its canonical form.

abort_argument <- function(arg, expected, value) {
  abort(
    "argument", "`", arg, "` must be ", expected, ", not ",
    describe_value(value), "."
  )
}

# Public functions take `...` only to report misspelt arguments.
check_dots_empty <- function(...) {
  if (...length() == 0) {
    return(invisible())
  }
  known <- setdiff(names(formals(sys.function(sys.parent()))), "...")
  given <- setdiff(...names(), c("", NA))
  if (length(given) == 0) {
    abort(
      "argument", "Too many unnamed arguments. The arguments are ",
      name_list(known, most = Inf, quote = "`"), "."
    )
  }
  distances <- utils::adist(given[1], known, ignore.case = TRUE)
  abort(
    "argument", "Unknown argument ", name_list(given[1], quote = "`"), ". ",
    if (min(distances) <= min(2, nchar(given[1]) / 2)) {
      paste0("Did you mean `", known[which.min(distances)], "`? ")
    },
    "The arguments are ", name_list(known, most = Inf, quote = "`"), "."
  )
}

# Like match.arg(): the choices are by default those in the caller's signature.
check_choice <- function(value, choices = NULL,
                         arg = deparse(substitute(value))) {
  if (is.null(choices)) {
    choices <- eval(formals(sys.function(sys.parent()))[[arg]])
  }
  # Wrappers pass on the choices of the version that they were written for.
  if (length(value) > 1 && identical(value, choices[seq_along(value)])) {
    return(choices[1])
  }
  found <- if (is_string(value)) pmatch(value, choices) else NA
  if (is.na(found)) {
    abort_argument(arg, paste("one of", name_list(choices, Inf)), value)
  }
  choices[found]
}

is_string <- function(x) {
  is.character(x) && length(x) == 1 && !is.na(x)
}

check_flag <- function(value, arg = deparse(substitute(value))) {
  if (!isTRUE(value) && !isFALSE(value)) {
    abort_argument(arg, "TRUE or FALSE", value)
  }
  as.vector(value)
}

is_within <- function(x, lowest, highest, several) {
  is.numeric(x) && (length(x) == 1 || (several && length(x) > 1)) &&
    all(is.finite(x) & x >= lowest & x <= highest)
}

describe_range <- function(noun, lowest, highest, several) {
  paste0(
    if (several) paste0("one or more ", noun, "s") else paste("a", noun),
    if (highest < .Machine$integer.max) {
      paste(" from", lowest, "to", highest)
    } else if (is.finite(lowest)) {
      paste(" of at least", lowest)
    }
  )
}

check_number <- function(value, lowest = -Inf, highest = Inf, several = FALSE,
                         arg = deparse(substitute(value))) {
  if (!is_within(value, lowest, highest, several)) {
    expected <- describe_range("finite number", lowest, highest, several)
    abort_argument(arg, expected, value)
  }
  as.double(value)
}

check_whole <- function(value, lowest = 1, highest = .Machine$integer.max,
                        several = FALSE, arg = deparse(substitute(value))) {
  if (!is_within(value, lowest, highest, several) || any(value %% 1 != 0)) {
    expected <- describe_range("whole number", lowest, highest, several)
    abort_argument(arg, expected, value)
  }
  as.integer(value)
}

# NULL, or the sorted candidates. `why` explains the limit.
check_k <- function(k, most, why) {
  if (is.null(k)) {
    return(NULL)
  }
  k <- sort(unique(check_whole(k, several = TRUE)))
  if (max(k) > most) {
    abort(
      "argument", "`k` is ", max(k), " but can be at most ", most, ": ", why,
      "."
    )
  }
  k
}

check_no_annotation <- function(adjust, assay) {
  if (!is.null(adjust) || !is.null(assay)) {
    abort(
      "argument", "`adjust`, `unit` and `assay` apply to fits of variables."
    )
  }
}

check_finite_matrix <- function(value, arg = deparse(substitute(value))) {
  numbers <- is.numeric(value) || is.logical(value)
  if (!is.matrix(value) || !numbers || !all(is.finite(value))) {
    abort_argument(arg, "a matrix of finite numbers", value)
  }
  value + 0
}

# NULL, or sorted non-negative numbers.
check_candidates <- function(value, arg = deparse(substitute(value))) {
  if (!is.null(value)) {
    sort(unique(check_number(value, 0, several = TRUE, arg = arg)))
  }
}
