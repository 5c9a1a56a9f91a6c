# Data frames, with their variables in columns or in rows.

frame_table <- function(x, options, arg) {
  columns <- lapply(as.list(x), plain_column)
  columns <- columns[!names(columns) %in% options$exclude]
  candidates <- columns[!names(columns) %in% options$aside]
  options$levels <- options$levels %||% answer_levels(candidates, options$scale)
  check_no_unknown_scale(
    candidates[!names(candidates) %in% names(options$levels)], options, arg
  )
  roles <- column_roles(columns, "columns", options)
  report_columns(columns, roles, arg)
  samples <- if (any(roles == "name")) {
    as_ids(columns[roles == "name"][[1]])
  } else if (.row_names_info(x) > 0) {
    row.names(x)
  }
  numbered <- !any(roles == "name" & !is_row_label(columns))
  columns <- columns[roles == "variable"]
  worded <- which(names(columns) %in% names(options$levels))
  codes <- lapply(worded, function(j) {
    level_codes(columns[j], options$levels, arg)
  })
  report_gap_words(columns[worded], codes)
  columns[worded] <- codes
  values <- bind_numbers(columns, nrow(x), arg)
  storage.mode(values) <- "double"
  rownames(values) <- samples
  c(new_table(values, "columns of a data frame", arg), list(
    annotation = x, levels = if (length(options$levels) > 0) options$levels,
    numbered = numbered
  ))
}

report_columns <- function(columns, roles, arg) {
  if (any(roles == "name")) {
    inform(
      "Using the ", if (roles[1] == "name") "first ", "column, ",
      name_list(names(columns)[roles == "name"]), ", as sample names, and ",
      "clustering the other columns. To cluster the rows instead, set ",
      "`variables_in = \"rows\"`."
    )
  } else if (has_row_numbers(columns) && roles[1] == "variable") {
    inform(
      "The first column, ", name_list(names(columns)[1]), ", only numbers the ",
      "rows. It is treated as a variable; to leave it out, pass `", arg,
      "[-1]`."
    )
  }
  if (any(roles == "annotation")) {
    inform(
      "Setting aside ", name_list(names(columns)[roles == "annotation"]),
      " as annotation."
    )
  }
}

# The variables x samples values of a data frame with a row for each variable.
row_frame_values <- function(x, arg) {
  columns <- lapply(as.list(x), plain_column)
  roles <- column_roles(columns, "rows")
  if (length(columns) == 1 && roles != "sample") {
    abort(
      "size", "`", arg, "` has one column of text and no samples. If it was ",
      "read from a file that is separated by commas or tabs, pass that file's ",
      "path."
    )
  }
  values <- bind_numbers(columns[roles == "sample"], nrow(x), arg)
  has_names <- is.character(attr(x, "row.names"))
  if (has_names) roles[roles == "name"] <- "annotation"
  report_samples(names(columns), roles)
  names <- if (has_names) {
    row.names(x)
  } else if (any(roles == "name")) {
    as_ids(columns[roles == "name"][[1]])
  } else if (.row_names_info(x) > 0) {
    row.names(x)
  }
  dimnames(values) <- list(names, colnames(values))
  values
}

# The same for a matrix, in which only a column's name can tell.
row_matrix_values <- function(values) {
  described <- describes_genes(colnames(values))
  if (!any(described)) {
    return(values)
  }
  columns <- lapply(which(described), function(j) as.vector(values[, j]))
  names(columns) <- colnames(values)[described]
  name <- variable_name_column(columns, rep(TRUE, length(columns)))
  report_samples(colnames(values), ifelse(described, "annotation", "sample"))
  values <- values[, !described, drop = FALSE]
  if (is.null(rownames(values)) && length(name) > 0) {
    rownames(values) <- as_ids(columns[[name]])
  }
  values
}

report_samples <- function(names, roles) {
  if (any(roles != "sample")) {
    inform(
      "Treating ", name_list(names[roles != "sample"], 10), " as annotation, ",
      "and the other ", count_of(sum(roles == "sample"), "column"),
      " as samples.",
      if (any(roles == "name")) {
        paste0(" ", name_list(names[roles == "name"]), " names the variables.")
      }
    )
  }
}

# Whole numbers stay integers, which is half the room.
bind_numbers <- function(columns, rows, arg) {
  check_numeric_columns(columns, arg)
  plain <- lapply(columns, function(x) if (is.object(x)) as.double(x) else x)
  values <- unlist(plain, use.names = FALSE) %||% numeric()
  dim(values) <- c(rows, length(columns))
  dimnames(values) <- list(NULL, names(columns))
  values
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

# Numbers become the same text whatever their type: 100000, never 1e+05.
as_ids <- function(x) {
  if (!is.numeric(x) || is.object(x)) {
    return(as.character(x))
  }
  distinct <- unique(x[!is.na(x)])
  sprintf("%.16g", as.double(distinct))[match(x, distinct)]
}
