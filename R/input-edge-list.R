# Networks given as lists of edges.

# A table of numbers is a matrix of nodes if it is square, or has zeros and ones
# where the ends would be.
is_edge_list <- function(x, two_mode, arg) {
  if (is.data.frame(x)) {
    numbers <- ncol(x) > 3 && all(vapply(x, is.numeric, logical(1)))
    return(!(numbers && is_node_matrix(x)))
  }
  narrow <- is.matrix(x) && !is.table(x) && ncol(x) %in% 2:3
  narrow && is_edge_matrix(x, two_mode, arg)
}

is_node_matrix <- function(x) {
  ncol(x) == nrow(x) || all(as.matrix(x[, 1:2]) %in% 0:1)
}

is_edge_matrix <- function(x, two_mode, arg) {
  if (is.character(x) || any(c("from", "source") %in% tolower(colnames(x)))) {
    return(TRUE)
  }
  whole <- is.numeric(x) && !is_node_matrix(x) &&
    all(x[, 1:2] %% 1 == 0, na.rm = TRUE)
  if (all(whole, ncol(x) == 3, !isTRUE(two_mode))) {
    abort(
      "type", "`", arg, "` could be an edge list with weights or an incidence ",
      "matrix. Pass `as.data.frame(", arg, ")` for the first, or set ",
      "`two_mode = TRUE` for the second."
    )
  }
  whole & ncol(x) == 2
}

listed_edges <- function(x, two_mode, arg) {
  if (is.matrix(x)) {
    x <- as.data.frame(x)
    x[-(1:2)] <- lapply(x[-(1:2)], utils::type.convert, as.is = TRUE)
  }
  x <- ends_first(as.list(x))
  if (length(x) < 2 || !all(vapply(x[1:2], is.atomic, logical(1)))) {
    abort("type", "An edge list needs the two ends in its first two columns.")
  }
  from <- as_ids(x[[1]])
  to <- as_ids(x[[2]])
  lacking <- which(is.na(from) | is.na(to))
  if (length(lacking) > 0) {
    abort(
      "missing", "`", arg, "` lacks a node in ",
      count_of(length(lacking), "row"), ": ", name_list(lacking, quote = ""),
      "."
    )
  }
  edges <- list(
    weight = listed_weights(x[-(1:2)], arg) %||% rep(1, length(from)),
    directed = FALSE, source = "an edge list"
  )
  if (isTRUE(two_mode) && any(from %in% to)) {
    sides <- lapply(x[1:2], function(ends) listed_nodes(list(ends)))
    return(c(edges, side_names(sides[[1]], sides[[2]], c("from", "to")), list(
      from = match(from, sides[[1]]),
      to = length(sides[[1]]) + match(to, sides[[2]])
    )))
  }
  nodes <- listed_nodes(x[1:2])
  c(edges, list(
    from = match(from, nodes), to = match(to, nodes), nodes = nodes,
    sides = if (two_mode %||% !any(from %in% to)) as.integer(nodes %in% to)
  ))
}

# Numbers are sorted; other names come as factor levels or as first met.
listed_nodes <- function(columns) {
  if (all(vapply(columns, is.numeric, logical(1)))) {
    return(as_ids(sort(unique(unlist(columns, use.names = FALSE)))))
  }
  met <- do.call(rbind, lapply(unname(columns), as_ids))
  unique(c(unlist(lapply(columns, levels), use.names = FALSE), met))
}

# Puts the columns that are named as the ends first.
ends_first <- function(columns) {
  # As write.csv() adds them.
  if (length(columns) > 2 && is_unheaded(names(columns)) &&
    !anyDuplicated(columns[[1]])) {
    inform("Ignoring the first column, which holds row names.")
    columns <- columns[-1]
  }
  for (ends in list(c("from", "to"), c("source", "target"))) {
    places <- match(ends, tolower(names(columns)))
    if (!anyNA(places)) {
      return(c(columns[places], columns[-places]))
    }
  }
  columns
}

listed_weights <- function(columns, arg) {
  names <- tolower(as_utf8(names(columns)))
  named <- which(names %in% c("weight", "weights", "combined_score"))
  if (length(named) > 0) {
    return(columns[[named[1]]])
  }
  numbers <- columns[
    vapply(columns, is.numeric, logical(1)) &
      !grepl("(^|[._ ])(id|label|type|time(stamp)?|date|year)$", names)
  ]
  if (length(numbers) == 1) {
    inform(
      "Taking the column ", name_list(names(numbers)), " as edge weights, so ",
      "larger means closer. Invert distances and p-values first. ",
      "`weighted = FALSE` ignores the column."
    )
    return(numbers[[1]])
  }
  if (length(columns) > 0) {
    inform(
      "Ignoring ", name_list(names(columns)),
      ". To use other columns, name the two ends \"from\" and \"to\", and any ",
      "weights \"weight\"."
    )
  }
  NULL
}

# The edges in a file, or its matrix of nodes. A header that names nodes is the
# first edge.
network_file <- function(path, header = NULL) {
  read <- other_reader(local_path(path), "graph")
  if (!is.null(read)) {
    return(read(local_path(path)))
  }
  cells <- read_cells(path, list(header = header))
  frame <- cells$columns
  numbers <- vapply(frame, is.numeric, NA)
  if (ncol(frame) > 3 && all(numbers[-1]) && starts_with_nodes(frame)) {
    values <- do.call(cbind, as.list(frame)[-1])
    return(`rownames<-`(values, as_ids(cells$names(1))))
  }
  places <- stats::setNames(as.list(seq_along(frame)), names(frame))
  ends <- unlist(utils::head(suppressMessages(ends_first(places)), 2))
  frame <- replace_columns(frame, ends, lapply(ends, cells$names))
  nodes <- unlist(lapply(frame[ends], as_ids))
  if (is.null(header) && any(names(ends) %in% nodes)) {
    inform("The first row names nodes, and is taken as an edge.")
    return(network_file(path, FALSE))
  }
  frame
}

# Numbers under no heading may only count the rows of an edge list.
starts_with_nodes <- function(frame) {
  !is.numeric(frame[[1]]) || names(frame)[1] == "" && is_node_matrix(frame[-1])
}
