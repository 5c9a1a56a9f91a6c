# A list of data sets, which are read one at a time.

# A part has its `data`, or a function that loads them, the `arg` that it was,
# and its own share of what is `about` the samples.
list_parts <- function(x, arg, about) {
  about <- Map(per_cohort, about, list(x), names(about))
  lapply(seq_along(x), function(i) {
    list(
      data = x[[i]], arg = sprintf("%s[[%d]]", arg, i),
      about = lapply(about, `[[`, i)
    )
  })
}

# Names of columns serve every cohort; values come in a list.
per_cohort <- function(spec, x, arg) {
  if (!is_chunk_list(spec)) {
    return(rep(list(spec), length(x)))
  }
  by_name <- !is.null(names(spec)) && !is.null(names(x))
  if (length(spec) != length(x) ||
    (by_name && !setequal(names(spec), names(x)))) {
    abort("size", "`", arg, "` must have one element for each cohort.")
  }
  unname(if (by_name) spec[names(x)] else spec)
}

loaded <- function(data) if (is.function(data)) data() else data

# Several paths are a list of data sets, named after the files if these differ.
with_paths_listed <- function(x) {
  several <- is.character(x) && is.null(dim(x)) && length(x) > 1
  if (!several || !all(file.exists(x))) {
    return(x)
  }
  stems <- sub("[.][[:alnum:]]+([.](gz|bz2|xz))?$", "", basename(x))
  if (is.null(names(x)) && !anyDuplicated(stems)) names(x) <- stems
  as.list(x)
}

has_loaders <- function(parts) {
  any(vapply(parts, function(part) is.function(part$data), NA))
}

part_names <- function(x, prefix = "") make.unique(given_part_names(x, prefix))

given_part_names <- function(x, prefix = "") {
  names <- names(x) %||% character(length(x))
  unnamed <- is.na(names) | !nzchar(names)
  replace(names, unnamed, paste0(prefix, which(unnamed)))
}

# `f(part, ..., runtime)` for each of the named `parts`. What they have to say
# is said once.
map_parts <- function(parts, f, ..., runtime, workers = future_workers()) {
  if (length(parts) == 0) {
    return(list())
  }
  # Only a user's function could draw random numbers.
  seeds <- if (has_loaders(parts)) draw_seeds(length(parts)) else 1L
  results <- map_tasks(
    parts, read_one_part, f, ...,
    label = "Data set", runtime = runtime, workers = workers, seeds = seeds
  )
  said_once(stats::setNames(results, names(parts)))
}

read_one_part <- function(part, f, ..., threads) {
  part$data <- withCallingHandlers(loaded(part$data), error = function(error) {
    abort("file", "`", part$arg, "` did not load: ", conditionMessage(error))
  })
  with_remarks(f(part, ..., runtime = new_runtime(threads, FALSE)))
}

# The `value` of some code, and the messages that it would have `said`.
with_remarks <- function(code) {
  said <- character()
  value <- withCallingHandlers(code, covclust_message = function(condition) {
    said <<- c(said, sub("\n$", "", conditionMessage(condition)))
    invokeRestart("muffleMessage")
  })
  list(value = value, said = said)
}

# The values of a named list of such results.
said_once <- function(results) {
  for (text in merged_remarks(lapply(results, `[[`, "said"))) inform(text)
  lapply(results, `[[`, "value")
}

# One of each kind among a named list of remarks. They are of a kind if they
# begin alike but for names, numbers and plurals. A remark names the part that
# made it, unless all made the very same.
merged_remarks <- function(remarks) {
  text <- as.character(unlist(remarks, use.names = FALSE))
  owners <- rep(names(remarks), lengths(remarks))
  letters <- gsub("`[^`]*`|\"[^\"]*\"|[^A-Za-rt-z]", "", text, useBytes = TRUE)
  kinds <- substr(letters, 1, 24)
  vapply(unique(kinds), function(kind) {
    alike <- text[kinds == kind]
    who <- unique(owners[kinds == kind])
    if (length(who) == length(remarks) && all(alike == alike[1])) {
      return(alike[1])
    }
    more <- if (length(who) > 1) {
      paste0(" (and ", big_number(length(who) - 1), " more alike)")
    }
    paste0(display_names(who[1]), more, ": ", alike[1])
  }, "", USE.NAMES = FALSE)
}
