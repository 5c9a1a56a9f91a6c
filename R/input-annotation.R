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
  names <- column_references(spec, table$annotation, table$count, arg)
  if (is.null(names)) {
    frame <- align_samples(as_annotation(spec, arg), table, arg)
  } else {
    frame <- table$annotation
    if (!all(names %in% names(frame))) {
      abort(
        "names", "`", arg, "` names ", name_list(setdiff(names, names(frame))),
        ", which the data's `colData()`, `pData()` or columns do not have. ",
        "Pass the values as a data frame."
      )
    }
    frame <- list2DF(lapply(as.list(frame)[names], annotation_column))
  }
  bad <- !vapply(
    frame, function(column) is.atomic(column) && NCOL(column) == 1, logical(1)
  )
  if (length(frame) == 0 || any(bad)) {
    abort(
      "type", "`", arg, "` must have one or more columns of numbers or labels."
    )
  }
  frame[table$rows, , drop = FALSE]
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

# The `columns`, and the `row_names` that they came with.
as_annotation <- function(spec, arg) {
  if (is.atomic(spec) && length(dim(spec)) < 2) {
    column <- unname(annotation_column(spec))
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
    columns = lapply(as.list(columns), annotation_column),
    row_names = if (named) rownames(spec)
  )
}

# A level made by addNA() is a category like any other.
annotation_column <- function(x) {
  if (anyNA(levels(x))) {
    attr(x, "levels") <- make.unique(replace(levels(x), is.na(levels(x)), "NA"))
  }
  plain_column(x)
}

is_categorical <- function(x) is_text(x) || is.logical(x)

# For each column its categories, or NULL if it is numeric.
column_levels <- function(frame) {
  lapply(frame, function(x) if (is_categorical(x)) levels(factor(x)))
}

# Numbers as they are, and an indicator for each category but the first.
design_matrix <- function(frame, levels = column_levels(frame)) {
  columns <- Map(function(x, levels) {
    if (is.null(levels)) {
      as.double(x)
    } else {
      outer(as.character(x), levels[-1], "==")
    }
  }, frame, levels)
  do.call(cbind, c(list(matrix(0, nrow(frame), 0)), unname(columns)))
}
