# A table of data is a list of
#   values       samples x variables: a double matrix, a dgCMatrix, or a
#                DelayedMatrix that load_table() reads in
#   variables    unique names
#   given_names  the names as `x` had them, or NULL
#   source       what the variables were in `x`, in words
#   samples      the names of all `count` samples, or NULL
#   rows         which of them are still in `values`
#   annotation   the columns that `x` carries about its samples, or NULL
#   arg          the argument that `x` was, for messages
# and, where they apply, the `assay`, the samples' `sizes`, and the `reading`.

new_table <- function(values, source, arg) {
  list(
    values = values, variables = repair_names(colnames(values), ncol(values)),
    given_names = colnames(values), source = source, arg = arg,
    samples = rownames(values), count = nrow(values),
    rows = seq_len(nrow(values))
  )
}

take_samples <- function(table, places) {
  table$values <- table$values[places, , drop = FALSE]
  table$covariates <- table$covariates[places, , drop = FALSE]
  table$rows <- table$rows[places]
  table
}

take_variables <- function(table, kept) {
  if (!all(kept)) table$values <- table$values[, kept, drop = FALSE]
  table$variables <- table$variables[kept]
  table
}

sample_names <- function(table) table$samples %||% seq_len(table$count)

table_values <- function(x, arg) {
  if (is_on_disk(x) && length(dim(x)) == 2) x else matrix_values(x, arg)
}

transposed <- function(values) {
  if (is_on_disk(values)) {
    DelayedArray::t(values)
  } else if (is_sparse(values)) {
    Matrix::t(values)
  } else {
    t(values)
  }
}

# Advice for what is not a table.
other_way_in <- function(x) {
  if (length(dim(x)) > 2) {
    paste(
      " For arrays, use `cod_array()`. For subjects' correlations, pass",
      "`Map(as_covariance, asplit(x, 3), n)` to `covclust()`."
    )
  } else if (is.list(x) && "cov" %in% names(x)) {
    " Pass it to `as_covariance()`."
  }
}

# Bioconductor's SparseArray, and the matrices on disk of BPCells.
is_foreign_sparse <- function(x) {
  isS4(x) && length(dim(x)) == 2 &&
    (methods::is(x, "SparseArray") || methods::is(x, "IterableMatrix"))
}

matrix_values <- function(x, arg) {
  if (is_foreign_sparse(x)) x <- methods::as(x, "dgCMatrix")
  if (is_sparse(x)) {
    x <- methods::as(methods::as(x, "CsparseMatrix"), "generalMatrix")
    return(methods::as(x, "dMatrix"))
  }
  if (length(dim(x)) != 2) {
    abort(
      "type", "`", arg, "` must be a matrix or data frame of samples by ",
      "variables, or a Bioconductor container, not ", describe_value(x), ".",
      other_way_in(x)
    )
  }
  if (is.object(x)) x <- unclass(as.matrix(check_known_class(x, arg)))
  if (!is.numeric(x) && !is.logical(x)) {
    abort(
      "type", "`", arg, "` is a ", typeof(x), " matrix, but must hold ",
      "numbers. If it comes from `t()` or `as.matrix()` of a data frame, ",
      "pass the data frame itself, with `variables_in = \"rows\"` if need be."
    )
  }
  if (!is.double(x)) storage.mode(x) <- "double"
  x
}

# Other classes with rows and columns may hold their samples either way.
check_known_class <- function(x, arg) {
  plain <- is.atomic(x) && !isS4(x)
  if (!plain && !is.data.frame(x) &&
    !inherits(x, c("Matrix", "DelayedArray"))) {
    abort(
      "type", "`", arg, "` is ", describe_value(x), ", whose layout covclust ",
      "does not know. Extract its matrix, and say with `variables_in` whether ",
      "the variables are its rows or columns."
    )
  }
  x
}

# NULL stands for all variables.
is_among <- function(table, variables) {
  table$variables %in% (variables %||% table$variables)
}

# The columns of a table with a `shape` are the cells of an array.
column_noun <- function(table) if (is.null(table$shape)) "variable" else "cell"

name_columns <- function(table, flagged) {
  if (is.null(table$shape)) {
    return(name_list(table$variables[flagged]))
  }
  name_cells(table$variables[flagged], table$shape)
}

is_on_disk <- function(x) isS4(x) && methods::is(x, "DelayedArray")

is_chunk_list <- function(x) is.list(x) && !is.object(x) && is.null(dim(x))

# Whether the first few samples of features x samples `values` are counts.
holds_counts <- function(values, estimated = FALSE) {
  some <- values[, seq_len(min(ncol(values), 20)), drop = FALSE]
  some <- stats::na.omit(c(stored_values(matrix_values(some, "x"))))
  all(some >= 0) && (all(some == round(some)) || (estimated && max(some) > 100))
}

# A gene's length in each sample, against its usual one. RSEM gives length 0 to
# a gene without reads.
length_offsets <- function(lengths) {
  logs <- log(replace(lengths, lengths <= 0, NA))
  logs <- logs - rowMeans(logs, na.rm = TRUE)
  replace(logs, is.na(logs), 0)
}

new_data <- function(values, source, transform = "none", annotation = NULL) {
  structure(
    list(
      values = values, annotation = annotation, transform = transform,
      source = source
    ),
    class = "covclust_data"
  )
}

# Those of the table's samples, with a largest of 1 so that none can overflow.
given_weights <- function(table) {
  given <- table[["given"]]
  if (!is.null(given)) given[table$rows] / max(given, na.rm = TRUE)
}
