# Facts about samples: covariates and traits.

# The names in `spec` if it refers to columns, and otherwise NULL. A character
# vector holds values if it has repeats or is as long as the samples, unless all
# of it names columns.
column_references <- function(spec, annotation, count, arg) {
  if (inherits(spec, "formula")) {
    if (length(spec) != 2 ||
      !all(all.names(spec[[2]]) %in% c("+", all.vars(spec)))) {
      abort(
        "argument", "A formula in `", arg, "` can only list columns, as in ",
        "`~ batch + age`."
      )
    }
    return(all.vars(spec))
  }
  is_text_vector <- is.character(spec) && is.null(dim(spec))
  if (!is_text_vector) {
    return(NULL)
  }
  like_values <- length(spec) == count || anyDuplicated(spec) > 0
  if (!like_values || all(spec %in% names(annotation))) spec
}

# A data frame of what `spec` gives or names, with one row for each of the
# table's samples. Samples that it lacks by name get NA.
read_annotation <- function(spec, table, arg) {
  if (names_file(spec, table$annotation)) spec <- annotation_file(spec)
  # A unit is a label, and the fit keeps the coding of what it is adjusted for.
  typed <- !arg %in% c("adjust", "unit")
  names <- column_references(spec, table$annotation, table$count, arg)
  if (is.null(names)) {
    frame <- align_samples(as_annotation(spec, arg, typed), table, arg)
  } else {
    frame <- table$annotation
    if (!all(names %in% names(frame))) {
      abort(
        "names", "`", arg, "` names ", name_list(setdiff(names, names(frame))),
        ", which the data's `colData()`, `pData()` or columns do not have. ",
        "Pass the values as a data frame."
      )
    }
    frame <- list2DF(lapply(as.list(frame)[names], annotation_column, typed))
  }
  bad <- !vapply(
    frame, function(column) is.atomic(column) && NCOL(column) == 1, logical(1)
  )
  # Of a sample sheet, only the columns that are asked for need be plain.
  if (length(frame) == 0 || any(bad) && arg != "samples") {
    abort(
      "type", "`", arg, "` must have one or more columns of numbers or labels."
    )
  }
  if (typed) frame <- with_numbers(frame)
  frame[table$rows, , drop = FALSE]
}

# Adds the columns of the sample sheet, if one was given, to the annotation of a
# table that still has all its samples.
with_sheet <- function(table, reading) {
  if (is.null(reading$samples)) {
    return(table)
  }
  with_annotation(table, read_annotation(reading$samples, table, "samples"))
}

with_annotation <- function(table, columns) {
  own <- as.list(table$annotation)
  all <- c(own[!names(own) %in% names(columns)], as.list(columns))
  replace(table, "annotation", list(list2DF(all, table$count)))
}

names_file <- function(spec, annotation) {
  is_string(spec) && !spec %in% names(annotation) &&
    (file.exists(spec) || grepl("[/\\\\]|\\.[ct]sv$", spec, useBytes = TRUE))
}

# A first column without a heading holds the row names.
annotation_file <- function(path) {
  columns <- describe_columns(read_cells(path), list())
  frame <- columns$frame
  if (names(frame)[1] == "" && columns$id[1] != "") {
    names <- if (!is_row_count(frame[[1]])) columns$names(1)
    frame <- `row.names<-`(list2DF(as.list(frame)[-1], nrow(frame)), names)
  }
  frame
}

# With no more distinct values than this, whole numbers or the levels of a
# factor may well be the codes of groups.
most_coded_groups <- 10

# Turns the columns that are numbers saved as text into numbers.
with_numbers <- function(frame) {
  numbers <- lapply(frame, function(x) {
    text <- if (is_text(x) && !is.ordered(x)) as.character(x)
    many <- length(unique(text)) > most_coded_groups
    if (many || is.character(x) & has_fractions(x)) {
      mark <- decimal_mark(unique(text))
      if (is.na(mark)) mark <- c(".", ",")[any(grepl(",", text)) + 1]
      values <- as_numbers(text, mark)
      if (is.character(x) || any(values %% 1 != 0, na.rm = TRUE)) values
    }
  })
  found <- lengths(numbers) > 0
  if (any(found)) {
    inform("Reading ", name_list(names(frame)[found]), " as numbers.")
  }
  for (j in which(!found)) report_slips(frame[[j]], names(frame)[j])
  replace(frame, found, numbers[found])
}

# Text among numbers makes categories of them all, and so does each spelling.
report_slips <- function(x, name) {
  seen <- if (is_text(x)) setdiff(as.character(x), NA)
  words <- plain_words(seen)
  slips <- if (column_kind(x) == "mixed" && length(seen) > most_coded_groups) {
    seen[!is_number(seen) & !is_gap_word(seen)]
  } else {
    seen[words %in% words[duplicated(words)]]
  }
  if (length(slips) > 0) {
    inform(
      name_list(name), " is taken as ", big_number(length(seen)), " groups, ",
      "among them ", name_list(slips), ". If those are slips, correct them."
    )
  }
}

read_one_column <- function(spec, table, arg) {
  frame <- read_annotation(spec, table, arg)
  if (length(frame) > 1) {
    abort(
      "argument", "`", arg, "` must be one column, not ", length(frame), "."
    )
  }
  frame
}

# Its values for all of the table's `count` samples, dropped or not.
read_whole_column <- function(spec, table, arg) {
  table$rows <- seq_len(table$count)
  read_one_column(spec, table, arg)[[1]]
}

# The `columns`, and the `row_names` that they came with.
as_annotation <- function(spec, arg, typed) {
  if (!is.null(spec) && is.atomic(spec) && length(dim(spec)) < 2) {
    column <- unname(annotation_column(spec, typed))
    return(list(
      columns = stats::setNames(list(column), arg), row_names = names(spec)
    ))
  }
  if (length(dim(spec)) != 2) {
    abort_argument(arg, "a vector, a data frame, or the names of columns", spec)
  }
  named <- !is.data.frame(spec) || .row_names_info(spec) > 0
  columns <- if (is.data.frame(spec)) spec else as.data.frame(spec)
  list(
    columns = lapply(as.list(columns), annotation_column, typed),
    row_names = if (named) rownames(spec)
  )
}

# A level made by addNA() is a category like any other. If the column is to be
# `typed`, so are the codes of SPSS or Stata, where each has a label.
annotation_column <- function(x, typed) {
  if (anyNA(levels(x))) {
    attr(x, "levels") <- make.unique(replace(levels(x), is.na(levels(x)), "NA"))
  }
  labels <- attr(x, "labels", exact = TRUE)
  x <- plain_column(x)
  if (typed && !is.null(names(labels)) && all(x %in% c(labels, NA))) {
    labels <- sort(labels[labels %in% x])
    x <- factor(x, labels, make.unique(names(labels)))
  }
  x
}

is_categorical <- function(x) is_text(x) || is.logical(x)

# A factor of the levels that occur. Text is in the order of the alphabet, in
# any locale and whatever its case.
as_categories <- function(x) {
  if (!is.character(x)) {
    return(if (is.factor(x) && all(levels(x) %in% x)) x else factor(x))
  }
  seen <- unique(x[!is.na(x)])
  keys <- as_utf8(seen)
  lower <- chartr(paste(LETTERS, collapse = ""), "a-z", keys)
  factor(x, seen[order(lower, keys, method = "radix")])
}

# For each column its categories, or NULL if it is numeric.
column_levels <- function(frame) {
  lapply(frame, function(x) if (is_categorical(x)) levels(as_categories(x)))
}

# Numbers as they are, and an indicator for each category but the first.
design_matrix <- function(frame, levels = column_levels(frame)) {
  # It is copied and decomposed by those who take it.
  check_memory(
    4 * as.double(nrow(frame)) * sum(lengths(levels)),
    paste("A term for each of", big_number(sum(lengths(levels))), "groups"),
    "If the groups are donors or batches, name them in `unit` instead."
  )
  columns <- Map(function(x, levels) {
    if (is.null(levels)) {
      as.double(x)
    } else {
      outer(as.character(x), levels[-1], "==")
    }
  }, frame, levels)
  do.call(cbind, c(list(matrix(0, nrow(frame), 0)), unname(columns)))
}

# What a fit has `known` of its samples, for later ones: its column if the data
# have it, or its `values` if these are the fitted samples, or else NULL.
# Without any names they are paired by position.
recalled_column <- function(table, known, values) {
  if (any(known$column %in% names(table$annotation))) {
    return(known$column)
  }
  if (!is.null(c(known$samples, table$samples))) {
    values <- values[match(table$samples, known$samples)]
  }
  if (length(values) == table$count && !anyNA(values[table$rows])) values
}
