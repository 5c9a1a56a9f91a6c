# Data frames with a row for each variable, as expression files are saved.

# The names of numeric columns that describe genes, in the files of
# featureCounts, Ensembl, Entrez and array makers, or that number the rows.
annotation_pattern <- paste0(
  "^(x|\\.\\.\\.1|entrez.*|chr(om(osome)?)?|strand|cytogeneticloc|",
  "(gene|locus(link)?|probe(set)?|transcript|feature|tax)?[._ ]?id|",
  "(gene|tx|effective)?[._ ]?(length|start|end|width)([._ ]?pos(ition)?)?)$"
)

# The samples x variables values.
row_frame_values <- function(x, arg) {
  columns <- lapply(as.list(x), plain_column)
  described <- grepl(annotation_pattern, tolower(as_utf8(names(columns))))
  misread <- vapply(columns, is_misread_sample, logical(1)) & !described
  check_numeric_columns(columns[misread & seq_along(columns) > 1], arg)
  described <- described | !vapply(columns, function(column) {
    (is.numeric(column) || is.logical(column)) && !all(is.na(column))
  }, logical(1))
  if (length(columns) == 1 && described) {
    abort(
      "size", "`", arg, "` has one column of text and no samples. If the file ",
      "is separated by commas, read it with `read.csv()`; if by tabs, with ",
      "`read.delim()`."
    )
  }
  names <- row_variable_names(x, columns[described])
  if (any(described)) {
    inform(
      "Treating ", name_list(names(columns)[described], 10), " as annotation, ",
      "and the other ", count_of(sum(!described), "column"), " as samples."
    )
  }
  values <- t(bind_numbers(columns[!described], nrow(x), arg))
  colnames(values) <- names
  values
}

# Text that is mostly numbers, and has fractions or repeats, is no ID.
is_misread_sample <- function(x) {
  is_decimal(x) ||
    (looks_numeric(x) && share_matching(x, number_pattern) > 0.9 &&
      anyDuplicated(x) > 0)
}

# Row names that are text; or the first unique text column; or unique numbers
# under an ID's name; or the first text column, repeats and all.
row_variable_names <- function(x, annotation) {
  if (is.character(attr(x, "row.names"))) {
    return(row.names(x))
  }
  ids <- annotation[grepl("id$|^entrez|^x$", tolower(names(annotation)))]
  names <- Find(is_id_column, annotation) %||% Find(is_unique_whole, ids) %||%
    Find(is_text, annotation) %||% if (.row_names_info(x) > 0) row.names(x)
  if (!is.null(names)) as_ids(names)
}
