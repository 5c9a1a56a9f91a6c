# Data frames, as people read them from files.

frame_table <- function(x, options, arg) {
  columns <- lapply(as.list(x), plain_column)
  columns <- columns[!names(columns) %in% options$exclude]
  samples <- if (.row_names_info(x) > 0) row.names(x)
  ids <- sample_id_column(columns, options$keep)
  if (length(ids) == 1) {
    inform(
      "Using the ", if (ids == 1) "first ", "column, ",
      name_list(names(columns)[ids]), ", as sample names, and clustering the ",
      "other columns. To cluster the rows instead, set `variables_in = ",
      "\"rows\"`."
    )
    samples <- as_ids(columns[[ids]])
    columns <- columns[-ids]
  } else if (has_row_numbers(columns)) {
    inform(
      "The first column, ", name_list(names(columns)[1]), ", only numbers the ",
      "rows. It is treated as a variable; to leave it out, pass `", arg,
      "[-1]`."
    )
  }
  levels <- options$levels %||% ordered_levels(columns)
  for (j in which(names(columns) %in% names(levels))) {
    columns[[j]] <- level_codes(columns[j], levels, arg)
  }
  values <- bind_numbers(columns, nrow(x), arg)
  rownames(values) <- samples
  c(new_table(values, "columns of a data frame", arg), list(
    annotation = x, levels = if (length(levels) > 0) levels,
    numbered = length(ids) == 0
  ))
}

bind_numbers <- function(columns, rows, arg) {
  check_numeric_columns(columns, arg)
  matrix(
    as.double(unlist(lapply(columns, as.double), use.names = FALSE)),
    rows, length(columns),
    dimnames = list(NULL, names(columns))
  )
}

# Codes that a column from SPSS declares missing become NA.
plain_column <- function(x) {
  if (!inherits(x, c("haven_labelled", "labelled")) || is.factor(x)) {
    return(x)
  }
  values <- as.vector(unclass(x))
  range <- attr(x, "na_range") %||% c(NA, NA)
  declared <- values %in% attr(x, "na_values") |
    (values >= range[1] & values <= range[2]) %in% TRUE
  stats::setNames(replace(values, declared, NA), names(x))
}

# The levels of the factors that have an order.
ordered_levels <- function(columns) {
  levels <- lapply(columns, function(x) {
    known <- setdiff(levels(x), NA)
    if (is.ordered(x) || (is.factor(x) && length(known) == 2)) known
  })
  levels <- Filter(length, levels)
  if (length(levels) > 0) {
    inform(
      "Counting the levels of ", count_of(length(levels), "factor"),
      " by their order: ", name_list(names(levels)), "."
    )
  }
  levels
}

# `column` is a named list of one. Numbers are taken to be codes already.
level_codes <- function(column, levels, arg) {
  x <- column[[1]]
  if (!is_text(x)) {
    return(x)
  }
  x <- as.character(x)
  codes <- match(x, levels[[names(column)]])
  unknown <- unique(x[is.na(codes) & !is.na(x)])
  if (length(unknown) > 0) {
    abort(
      "names", "The column ", name_list(names(column)), " of `", arg,
      "` has levels that the fit does not know: ", name_list(unknown), "."
    )
  }
  codes
}

# The place of the column that names the samples, if there is one. Columns that
# are known to be variables are to `keep`.
sample_id_column <- function(columns, keep) {
  ids <- which(looks_like_ids(columns) & !names(columns) %in% keep)
  if (length(columns) > 1) utils::head(ids, 1)
}

id_name_pattern <- paste0(
  "(?i:(^|[._ ])id$|^(sample|subject|participant|patient)[._ ]?(id|no)?$)|",
  "[a-z]I[Dd]$"
)

# Unique text does, and unique whole numbers under a name such as "id".
looks_like_ids <- function(columns) {
  called_ids <- grepl(
    id_name_pattern,
    names(columns),
    perl = TRUE, useBytes = TRUE
  )
  vapply(seq_along(columns), function(j) {
    x <- columns[[j]]
    is_id_column(x) || (called_ids[j] && is_unique_whole(x))
  }, logical(1))
}

is_unique_whole <- function(x) {
  is.numeric(x) && is.null(dim(x)) && !anyNA(x) && !anyDuplicated(x) &&
    isTRUE(all(x %% 1 == 0))
}

is_text <- function(x) is.character(x) || is.factor(x)

is_id_column <- function(x) {
  is_id <- is_date(x) || (is_text(x) && !is.ordered(x))
  is_id && !anyNA(x) && !anyDuplicated(x) && !is_decimal(x)
}

# Numbers become the same text whatever their type: 100000, never 1e+05.
as_ids <- function(x) {
  if (!is.numeric(x) || is.object(x)) {
    return(as.character(x))
  }
  distinct <- unique(x[!is.na(x)])
  sprintf("%.16g", as.double(distinct))[match(x, distinct)]
}

has_row_numbers <- function(columns) {
  length(columns) > 1 && is.numeric(columns[[1]]) &&
    length(columns[[1]]) >= min_samples &&
    identical(as.double(columns[[1]]), as.double(seq_along(columns[[1]])))
}

share_matching <- function(x, pattern) {
  x <- as.character(x)
  mean(grepl(pattern, x[!is.na(x)], perl = TRUE, useBytes = TRUE))
}

# Digits, perhaps grouped, with a sign, an exponent or a unit around them.
number_pattern <- paste0(
  "^\\s*[-+$]?(\\d+|\\d{1,3}([ ,.']\\d{3})+)?([.,]\\d+)?(?<=\\d)",
  "([eE][-+]?\\d+)?\\s*%?\\s*$"
)

looks_numeric <- function(x) {
  is_text(x) && isTRUE(share_matching(x, number_pattern) >= 0.5)
}

# Whole numbers can be IDs; fractions are measurements.
is_decimal <- function(x) {
  looks_numeric(x) && share_matching(x, "[.,%]") > 0
}

check_numeric_columns <- function(columns, arg) {
  is_numbers <- function(x) (is.numeric(x) || is.logical(x)) && NCOL(x) == 1
  bad <- columns[!vapply(columns, is_numbers, logical(1))]
  if (length(bad) > 0) {
    abort(
      "type", "`", arg, "` has ",
      count_of(length(bad), "column that is", "columns that are"),
      " not numeric: ", name_list(names(bad)), ". ", likely_cause(bad)
    )
  }
}

likely_cause <- function(columns) {
  column <- Find(
    function(x) is_decimal(x) || (is.character(x) && looks_numeric(x)), columns
  )
  if (is.null(column)) {
    return(paste(
      "Remove labels and groups, or convert them to numbers. Only one column",
      "of unique IDs is taken as names. If the rows are the variables, set",
      "`variables_in = \"rows\"`."
    ))
  }
  text <- as.character(column[!is.na(column)])
  odd <- text[!grepl("^[-+0-9.eE ]*$", text, useBytes = TRUE)]
  example <- c(odd, text)[1]
  paste0(
    "Numbers seem to have been read as text, such as ", name_list(example),
    ". ",
    if (grepl("[0-9],[0-9]", example, useBytes = TRUE)) {
      "For decimal commas, read the file with `read.csv2()` or `dec = \",\"`."
    } else {
      "Name missing values in `na.strings`, or convert with `as.numeric()`."
    }
  )
}
