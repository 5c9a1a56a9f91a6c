# Reads any supported class as a list of
#   values       samples x variables: a double matrix, a dgCMatrix, or a
#                DelayedMatrix that load_table() reads in
#   variables    unique names
#   given_names  the names as `x` had them, or NULL
#   source       what the variables were in `x`, in words
#   samples      the names of all `count` samples, or NULL
#   rows         which of them are still in `values`
#   annotation   the columns that `x` carries about its samples, or NULL
#   arg          the argument that `x` was, for messages
# and, where they apply, the `assay`, the samples' `sizes`, and the `levels` of
# factor columns. `options` may hold `assay`, `transform` and `variables_in`;
# for a data frame also columns to `exclude`, and known `levels`.
read_table <- function(x, options, arg) {
  without_summaries(source_table(x, options, arg), options$keep)
}

source_table <- function(x, options, arg) {
  by_rows <- identical(options$variables_in, "rows")
  if (is_container(x)) {
    return(read_container(x, options, arg))
  }
  if (!is.null(options$assay)) {
    abort(
      "argument", "`assay` applies to Bioconductor containers, but `", arg,
      "` is ", describe_value(x), "."
    )
  }
  if (inherits(x, "DataFrame")) x <- as.data.frame(x, optional = TRUE)
  if (!is.data.frame(x)) {
    values <- table_values(x, arg)
    if (by_rows) values <- transposed(row_matrix_values(values))
    side <- if (by_rows) "rows" else "columns"
    new_table(values, paste(side, "of a matrix"), arg)
  } else if (by_rows) {
    values <- t(matrix_values(row_frame_values(x, arg), arg))
    new_table(values, "rows of a data frame", arg)
  } else {
    frame_table(x, options, arg)
  }
}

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
    " For arrays, use `cod_array()`."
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

repair_names <- function(names, count, noun = "variable") {
  fallback <- sprintf("V%d", seq_len(count))
  if (is.null(names)) {
    return(fallback)
  }
  names <- as.character(names)
  empty <- is.na(names) | !nzchar(names)
  if (!any(empty) && !anyDuplicated(names)) {
    return(names)
  }
  # Given names come first, so that a made-up one never displaces them.
  repaired <- replace(names, empty, fallback[empty])
  repaired[order(empty)] <- make.unique(repaired[order(empty)])
  changed <- empty | repaired != names
  inform(
    "Made ", count_of(sum(changed), paste("repeated or empty", noun, "name")),
    " unique: ", name_list(repaired[changed]), "."
  )
  repaired
}
