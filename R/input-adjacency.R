# Networks given as adjacency or incidence matrices.

matrix_edges <- function(x, two_mode, arg) {
  if (is.data.frame(x)) x <- as.matrix(x)
  if (length(dim(x)) != 2) {
    abort(
      "type", "`", arg, "` must be an adjacency matrix, an igraph graph or an ",
      "edge list, not ", describe_value(x), "."
    )
  }
  x <- matrix_values(x, arg)
  if (!is.null(colnames(x))) colnames(x) <- restored_names(x)
  if (two_mode %||% is_incidence(x)) {
    return(incidence_edges(x))
  }
  if (nrow(x) == ncol(x) && !has_other_columns(x)) {
    return(adjacency_edges(x, arg))
  }
  named_edges(x, arg)
}

# Rows and columns that name some of the same nodes, as in table(from, to).
named_edges <- function(x, arg) {
  if (!shares_names(x) || anyDuplicated(rownames(x)) ||
    anyDuplicated(colnames(x))) {
    abort(
      "names", "The ", nrow(x), " rows and ", ncol(x), " columns of `", arg,
      "` cannot be matched by name. Give each node one name, or set ",
      "`two_mode = TRUE` if they are different nodes."
    )
  }
  inform(
    "The rows and columns of `", arg, "` name different sets of nodes, so ",
    "they are matched by name. If they are two kinds, set `two_mode = TRUE`."
  )
  nodes <- union(rownames(x), colnames(x))
  edges <- matrix_entries(x)
  edges$to <- match(colnames(x), nodes)[edges$to]
  c(
    edges, list(nodes = nodes, directed = FALSE, source = "an adjacency matrix")
  )
}

# Undoes what read.csv() and data.frame() do to column names.
restored_names <- function(x) {
  columns <- colnames(x)
  rows <- rownames(x)
  if (is.null(rows)) {
    return(columns)
  }
  default <- outer(c("V", "X"), seq_along(rows), paste0)
  if (identical(columns, default[1, ]) || identical(columns, default[2, ])) {
    if (!any(columns %in% c(rows, make.names(rows)))) {
      return(rows)
    }
  }
  places <- match(columns, make.names(rows, unique = TRUE))
  ifelse(columns %in% rows | is.na(places), columns, rows[places])
}

shares_names <- function(x) any(colnames(x) %in% rownames(x))

has_other_columns <- function(x) {
  shares_names(x) && !identical(rownames(x), colnames(x)) &&
    (!setequal(rownames(x), colnames(x)) || anyDuplicated(rownames(x)) > 0)
}

# Rows and columns that are both merely numbered share no identity.
is_incidence <- function(x) {
  if (nrow(x) != ncol(x)) {
    numbered <- function(names) identical(names, as.character(seq_along(names)))
    !shares_names(x) || (numbered(rownames(x)) && numbered(colnames(x)))
  } else {
    length(c(rownames(x), colnames(x))) == 2 * nrow(x) && !shares_names(x) &&
      !is_symmetric(x)
  }
}

matrix_entries <- function(x) {
  x <- matrix_values(Matrix::drop0(x), "x")
  list(from = x@i + 1L, to = rep(seq_len(ncol(x)), diff(x@p)), weight = x@x)
}

incidence_edges <- function(x) {
  edges <- matrix_entries(x)
  edges$to <- edges$to + nrow(x)
  names <- side_names(
    rownames(x) %||% sprintf("row_%d", seq_len(nrow(x))),
    colnames(x) %||% sprintf("column_%d", seq_len(ncol(x))), c("row", "column")
  )
  c(edges, names, list(directed = FALSE, source = "an incidence matrix"))
}

adjacency_edges <- function(x, arg) {
  nodes <- rownames(x) %||% colnames(x)
  if (shares_names(x) && !identical(nodes, colnames(x))) {
    x <- x[, match(nodes, colnames(x)), drop = FALSE]
  }
  edges <- list(
    nodes = repair_names(nodes, nrow(x), "node"), source = "an adjacency matrix"
  )
  runtime <- new_runtime(progress = FALSE)
  simple <- is_sparse(x) && core_is_simple_graph(x, runtime)
  if (!simple) x <- matrix_values(Matrix::drop0(x), arg)
  x@Dimnames <- list(NULL, NULL)
  if (simple || core_is_simple_graph(x, runtime)) {
    return(c(edges, list(graph = x)))
  }
  symmetric <- is_symmetric(x)
  ends <- matrix_entries(x)
  if (symmetric) ends <- lapply(ends, `[`, ends$from <= ends$to)
  c(edges, ends, directed = !symmetric)
}
