# Pairs the rows of traits and covariates with the samples of the data: by
# identity, or by position only where nothing suggests an identity.

# A data frame with a row for each of the table's samples.
align_samples <- function(annotation, table, arg) {
  columns <- annotation$columns
  pairing <- best_pairing(annotation, table, arg)
  if (is.null(pairing)) {
    check_position_is_safe(annotation, table, arg)
    return(list2DF(columns))
  }
  if (pairing$column > 0) {
    if (pairing$column > 1 || is.numeric(columns[[1]])) {
      inform(
        "Matching `", arg, "` to the samples by its column ",
        name_list(names(columns)[pairing$column]), "."
      )
    }
    columns <- columns[-pairing$column]
  }
  lacking <- is.na(pairing$rows)
  if (any(lacking)) {
    inform(
      "`", arg, "` lacks ", count_of(sum(lacking), "sample"), ": ",
      name_list(pairing$ours[lacking]), "."
    )
  }
  list2DF(lapply(columns, take_rows, pairing$rows), table$count)
}

# Sorting or subsetting a data frame leaves its old row numbers behind as names.
# They are whole numbers that reach down towards 1.
are_row_numbers <- function(names) {
  is_digits(names) && 2 * min(as.numeric(names)) <= max(as.numeric(names))
}

is_digits <- function(names) {
  length(names) > 0 && all(grepl("^[1-9][0-9]*$", names, useBytes = TRUE))
}

# The ways in which the data identify their samples, as a named list.
# A variable can do so only if the other side has a column of the same name,
# among the `shared` ones.
table_ids <- function(table, shared) {
  columns <- as.list(table$annotation)
  columns <- columns[!names(columns) %in% setdiff(table$variables, shared)]
  columns <- lapply(columns, plain_column)
  columns <- columns[id_kinds(columns) != ""]
  leftover <- isTRUE(table$numbered) && are_row_numbers(table$samples)
  c(
    if (!is.null(table$samples) && !leftover) list(table$samples),
    columns
  )
}

# The `rows` of the annotation for each sample, by the `column` (0 for its row
# names) that finds the most of the IDs that are `ours`. NULL if none does.
best_pairing <- function(annotation, table, arg) {
  row_names <- annotation$row_names
  if (anyDuplicated(row_names) && identical(row_names, table$samples)) {
    return(NULL)
  }
  theirs <- c(
    list(if (!are_row_numbers(row_names)) row_names),
    if (length(annotation$columns) > 1) annotation$columns
  )
  ours <- table_ids(table, names(annotation$columns))
  cells <- expand.grid(ours = seq_along(ours), theirs = seq_along(theirs))
  found <- unlist(Map(function(i, j) {
    count_shared_ids(ours[i], theirs[j], j == 2)
  }, cells$ours, cells$theirs))
  if (max(found, 0) == 0) {
    return(NULL)
  }
  best <- cells[found == max(found), ]
  pairings <- Map(function(i, j) {
    pair_ids(as_ids(ours[[i]]), as_ids(theirs[[j]]), j - 1, arg)
  }, best$ours, best$theirs)
  if (length(unique(lapply(pairings, `[[`, "rows"))) > 1) {
    abort(
      "names", "`", arg, "` has several sets of IDs that pair it with the ",
      "samples in different ways. Keep only the right one."
    )
  }
  pairings[[length(pairings)]]
}

# Each side is a named list of one. Numbers could agree by chance, so most of
# them must, and nearly all unless they are called IDs. So must labels that
# repeat.
count_shared_ids <- function(ours, theirs, first) {
  x <- theirs[[1]]
  plain <- all(length(x) > 0, is.atomic(x), is.null(dim(x)), !is.logical(x))
  if (!plain || !may_be_paired(ours, theirs, first)) {
    return(0)
  }
  found <- sum(as_ids(ours[[1]]) %in% as_ids(x))
  doubtful <- any(is.numeric(x), is.numeric(ours[[1]]), anyDuplicated(x) > 0)
  least <- doubtful * if (is_called_id(theirs)) 0.5 else 0.9
  found * (found > least * min(length(x), length(ours[[1]])))
}

# Columns of numbers must have the same name, or be called IDs, or come `first`.
may_be_paired <- function(ours, theirs, first) {
  same_name <- any(nzchar(names(ours))) & identical(names(ours), names(theirs))
  same_name | (is_called_id(ours) & (is_called_id(theirs) | first))
}

is_called_id <- function(side) {
  !is.numeric(side[[1]]) || any(heading_is(names(side), c("id", "of_samples")))
}

pair_ids <- function(ours, theirs, column, arg) {
  if (anyDuplicated(ours) || anyDuplicated(theirs[theirs %in% ours])) {
    abort_unmatched(theirs, ours, arg)
  }
  list(rows = match(ours, theirs), column = column, ours = ours)
}

abort_unmatched <- function(theirs, ours, arg) {
  abort(
    "names", "The samples of `", arg, "` (", name_list(as_ids(theirs), 2),
    ") cannot be matched one to one with the data's",
    if (is.null(ours)) {
      ", which have no names"
    } else {
      paste0(" (", name_list(ours, 2), ")")
    },
    ". Give both the same IDs, or remove those of `", arg,
    "` to match by position."
  )
}

# Whether a column of numbers names the `samples` in another spelling, as when
# read.csv() has turned 301 into X301.
is_respelt <- function(x, samples) {
  if (!is.numeric(x) || is.null(samples) || are_row_numbers(samples)) {
    return(FALSE)
  }
  numbers <- sub("^[^0-9]*0*", "", samples, useBytes = TRUE)
  places <- match(numbers, as_ids(x))
  # In the same order, the pairing by position is right either way.
  mean(!is.na(places)) > 0.9 && !identical(places, seq_along(x))
}

# What in the annotation looks like IDs, as a list.
apparent_ids <- function(annotation, table) {
  columns <- annotation$columns
  row_names <- annotation$row_names
  # A run of later rows, where the data have nothing to compare them with.
  later <- is.null(table$samples) && is_digits(row_names) &&
    !is.unsorted(as.numeric(row_names))
  named <- !any(is.null(row_names), later, are_row_numbers(row_names))
  kinds <- id_kinds(columns)
  ids <- kinds %in% c("text", "called") & !vapply(columns, is_date, NA) |
    kinds != "" & vapply(columns, is_respelt, NA, table$samples)
  c(
    list(row_names)[named],
    columns[ids & length(columns) > 1 & table$count > min_samples]
  )
}

check_position_is_safe <- function(annotation, table, arg) {
  row_names <- annotation$row_names
  if (!is.null(row_names) && identical(row_names, table$samples)) {
    return(invisible())
  }
  ids <- apparent_ids(annotation, table)
  if (length(ids) > 0) abort_unmatched(ids[[1]], table$samples, arg)
  rows <- NROW(c(annotation$columns, list(row_names))[[1]])
  if (rows != table$count) {
    abort(
      "size", "`", arg, "` has ", count_of(rows, "row"), ", but the data have ",
      count_of(table$count, "sample"), ". Without IDs on both, they must agree."
    )
  }
  unclear <- are_row_numbers(row_names) &&
    any(are_row_numbers(table$samples), is.unsorted(as.numeric(row_names)))
  if (unclear) {
    abort(
      "names", "The row numbers of `", arg, "` (", name_list(row_names, 3, ""),
      ") show that it was sorted or subset in another way than the data. Give ",
      "both a column of IDs, or reset the row names to match by position."
    )
  }
}
