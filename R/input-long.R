# Long tables, with a row for each value.

long_names <- c(
  variable = paste0(
    "^\\.?(variable|name|key|item|question|gene|symbol|feature|transcript|",
    "probe|protein|metabolite|taxon|otu|ticker|region|roi)([._ ]?(id|name))?$"
  ),
  sample = paste0(
    "^\\.?((sample|subject|participant|respondent|patient|person|cell)",
    "([._ ]?(id|name))?|id|barcode|date|time)$"
  ),
  value = paste0(
    "^(values?|counts?|abundance|expr(ession)?|intensity|score|response|",
    "answer|rating|return)$"
  )
)

# The places of the `variable`, `sample` and `value`, by their names. The value
# may also be the only column that is left.
long_places <- function(x) {
  names <- tolower(as_utf8(names(x)))
  places <- vapply(long_names, function(pattern) grep(pattern, names)[1], 1L)
  if (length(x) == 3 && sum(is.na(places)) == 1) {
    places[is.na(places)] <- setdiff(1:3, places)
  }
  places
}

is_long_table <- function(x) {
  places <- long_places(x)
  repeats <- function(j) is.atomic(x[[j]]) && anyDuplicated(x[[j]]) > 0
  !anyNA(places) && is_text(x[[places[["variable"]]]]) &&
    repeats(places[["variable"]]) && repeats(places[["sample"]])
}

# The other columns that are the same throughout a sample are its annotation.
long_data <- function(x, arg) {
  places <- long_places(x)
  columns <- lapply(as.list(x), plain_column)
  keys <- lapply(columns[places[1:2]], as_ids)
  names <- lapply(unname(keys), unique)
  cells <- cbind(match(keys[[1]], names[[1]]), match(keys[[2]], names[[2]]))
  again <- anyDuplicated(cells[, 1] + length(names[[1]]) * (cells[, 2] - 1))
  if (again > 0 || anyNA(names, TRUE)) {
    abort(
      "names", "`", arg, "` is a long table, so each row needs its own ",
      "pair of ", name_list(names(keys)), ".",
      if (again > 0) paste0(" Row ", again, " repeats an earlier one.")
    )
  }
  check_memory(
    prod(lengths(names)), paste0("Spreading `", arg, "`"), "Use fewer rows."
  )
  value <- columns[places[3]]
  levels <- answer_levels(value)
  if (length(levels) > 0) value[[1]] <- level_codes(value, levels, arg)
  check_numeric_columns(value, arg)
  values <- matrix(NA_real_, length(names[[1]]), length(names[[2]]))
  values[cells] <- value[[1]]
  dimnames(values) <- names
  first <- match(names[[2]], keys[[2]])
  facts <- Filter(function(column) {
    is.null(dim(column)) && identical(column, column[first][cells[, 2]])
  }, columns[-places[c(1, 3)]])
  inform(
    "Spreading the long table: ", name_list(names(keys)[1]), " names the ",
    "variables, ", name_list(names(keys)[2]), " the samples, and ",
    name_list(names(value)), " holds the values."
  )
  new_data(values, "a long table", "none", list2DF(lapply(facts, `[`, first)))
}
