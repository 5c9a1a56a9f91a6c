# The columns of a table: each is described once, and then given its role.

# A list of the `frame` as annotation has it, and of each column's plain
# `values`, its `kind` and how it could serve as an `id`.
describe_columns <- function(cells, reading) {
  frame <- cells$columns
  called <- heading_is(names(frame), "id") | names(frame) == ""
  for (j in which(called | names(frame) %in% reading$id)) {
    if (is.numeric(frame[[j]])) frame[[j]] <- cells$names(j)
  }
  id <- id_kinds(lapply(as.list(frame), plain_column))
  if (length(reading$na_strings) > 0) {
    coded <- id %in% c("", "numbers") & !names(frame) %in% reading$id
    known <- lapply(as.list(frame)[coded], without_codes, reading$na_strings)
    frame <- replace_columns(frame, coded, known)
  }
  values <- lapply(as.list(frame), plain_column)
  # Leading zeros mark codes, unless the user says otherwise.
  padded <- vapply(values, is_padded, NA) & isTRUE(reading$is_file)
  told <- padded & names(values) %in% c(reading[["variables"]], reading$fitted)
  values[told] <- lapply(values[told], as.numeric)
  kind <- replace(vapply(values, column_kind, ""), padded & !told, "text")
  list(
    frame = frame, values = values, kind = kind, id = id,
    names = function(j) as_ids(cells$names(j))
  )
}

# As `[<-`, which would make repeated names unique.
replace_columns <- function(frame, which, columns) {
  `class<-`(replace(unclass(frame), which, columns), class(frame))
}

# Each column is the "name" of the rows, a "value", "annotation", or "unread"
# though it seems meant as a value. The first rule that holds decides. Among the
# variables of a data frame, no text is put aside unasked.
column_roles <- function(columns, reading) {
  headings <- names(columns$values)
  by_rows <- reading$variables_in == "rows"
  lenient <- by_rows | reading$is_file
  numbers <- columns$kind == "number"
  told <- cbind(
    name = seq_along(headings) %in% match(reading$id[1], headings),
    annotation = headings %in% reading$exclude,
    value = headings %in% c(reading[["variables"]], reading$kept),
    annotation = headings %in% reading$aside
  )
  free <- rowSums(told) == 0 & is.null(reading$id) & length(headings) > 1
  ranks <- name_ranks(columns, by_rows)
  rules <- cbind(
    told,
    name = seq_along(headings) %in% which.min(replace(ranks, !free, NA)),
    annotation = !is.null(reading[["variables"]]),
    annotation = numbers & !is.na(ranks) & !identical(reading$id, character()),
    annotation = by_rows & heading_is(headings, "gene_fact"),
    annotation = lenient & vapply(columns$values, is_empty, NA),
    annotation = reading$is_file & headings == "",
    value = numbers | columns$kind == "answers",
    unread = columns$kind %in% c("mixed", "words") | !lenient,
    annotation = TRUE
  )
  colnames(rules)[max.col(rules, "first")]
}

# The lowest names the rows. Variables are named by unique text, or else by
# numbers that are called names, or else by any text.
name_ranks <- function(columns, by_rows) {
  id <- replace(columns$id, columns$kind %in% c("answers", "words"), "")
  if (!by_rows) {
    return(ifelse(id %in% c("text", "called", "label"), 1, NA))
  }
  headings <- names(columns$values)
  called <- id == "label" | id != "" & heading_is(headings, "feature") |
    id == "called" & (seq_along(id) == 1 | heading_is(headings, "gene_fact"))
  counts <- seq_along(id) == 1 & is_row_count(columns$values[[1]])
  ranks <- cbind(id == "text", called & !counts, columns$kind == "text", called)
  replace(max.col(ranks, "first"), rowSums(ranks) == 0, NA)
}

# Whether the first column, or the first of text, names genes or the like.
names_features <- function(columns) {
  some <- unique(c(1, match("text", columns$kind, 1)))
  any(vapply(some, function(j) {
    x <- columns$values[[j]]
    text <- columns$kind[j] == "text" && 2 * length(unique(x)) > length(x)
    kinds <- c("feature", if (j == 1 && text) "of_features")
    heading <- names(columns$values)[j]
    (text || columns$id[j] != "" && !heading_is(heading, "amount")) &&
      (are_gene_ids(x) || heading_is(heading, kinds))
  }, NA))
}

# A matrix of the columns that are `chosen`. Whole numbers stay integers, which
# is half the room.
bind_values <- function(columns, chosen, reading, arg) {
  bad <- chosen & !columns$kind %in% c("number", "answers")
  if (any(bad)) {
    abort("type", "`", arg, "` has ", unread_text(columns, bad, reading))
  }
  values <- columns$values[chosen]
  worded <- which(columns$kind[chosen] == "answers")
  values[worded] <- coded_answers(values[worded], columns$codes, reading, arg)
  plain <- lapply(values, function(x) if (is.object(x)) as.double(x) else x)
  plain <- unlist(plain, use.names = FALSE) %||% numeric()
  dim(plain) <- c(nrow(columns$frame), length(values))
  `dimnames<-`(plain, list(NULL, names(values)))
}

# More odd cells than this are not worth listing in a call.
most_odd_cells <- 50

# Why the `bad` columns are no numbers, with the call that reads them.
unread_text <- function(columns, bad, reading) {
  cells <- function(...) {
    some <- columns$values[bad & columns$kind %in% c(...)]
    setdiff(unlist(lapply(some, as.character)), NA)
  }
  words <- cells("words", "text"[reading$is_file])
  words <- words[!is_gap_word(words)]
  mixed <- cells("mixed")
  mark <- c(setdiff(c(reading$decimal, decimal_mark(mixed)), NA), ".")[1]
  known <- c(gap_words, unlist(lapply(columns$codes, names)))
  odd <- mixed[!plain_words(mixed) %in% known]
  odd <- odd[!grepl(number_form(mark), trimmed(odd), perl = TRUE)]
  codes <- c(reading$na_strings, odd)
  other <- chartr(".,", ",.", mark)
  of_other <- grepl(number_form(other), odd, perl = TRUE)
  advice <- if (length(words) %in% seq_len(most_odd_cells)) {
    c(
      "The answers are words whose order is unknown. Put them in order in",
      reading_call(reading, scale = words)
    )
  } else if (length(odd) > 0 && all(of_other)) {
    call <- reading_call(reading, decimal = other)
    c("If", name_list(odd[1]), "is a decimal number, use", call)
  } else if (length(odd) > 0) {
    c(
      "Correct text such as", name_list(odd, 3),
      if (length(odd) <= most_odd_cells) {
        c("or make it missing with", reading_call(reading, na_strings = codes))
      }
    )
  } else if (all(columns$kind[bad] == "mixed")) {
    c(
      "Numbers were read as text, as for decimal commas or \"n/a\". Read them",
      "with", reading_call(reading, decimal = mark)
    )
  } else {
    c(
      "Remove labels and groups, or set them aside with",
      paste0(reading_call(reading, variables = NULL), "."),
      "If the rows are the variables, set `variables_in = \"rows\"`"
    )
  }
  paste0(
    count_of(sum(bad), "column that is", "columns that are"), " not numeric: ",
    name_list(names(columns$values)[bad]), ". ", paste(advice, collapse = " "),
    "."
  )
}
