# Files that hold a graph in a format of its own.

# A function that reads a file of this `format` as an igraph graph. The nodes
# are named by the first of their attributes that tells them apart.
by_igraph <- function(format) {
  function(path) {
    bytes <- with_reader(path, unpacked_bytes(path))
    if (format == "pajek") check_file_memory(path, 10 * stated_vertices(path))
    plain <- tempfile()
    on.exit(unlink(plain))
    writeBin(bytes, plain)
    graph <- with_reader(
      path, suppressWarnings(igraph::read_graph(plain, format)), "igraph"
    )
    given <- igraph::vertex_attr(graph)[c("name", "label", "id")]
    names <- Find(\(x) length(x) > 0 & !anyDuplicated(c(x, NA, "")), given)
    if (!is.null(names)) igraph::vertex_attr(graph, "name") <- as_ids(names)
    # GML has no fixed name for them.
    weights <- igraph::edge_attr(graph)[c("weight", "Weight", "value")]
    weights <- Find(is.numeric, weights)
    if (!is.null(weights)) igraph::edge_attr(graph, "weight") <- weights
    graph
  }
}

stated_vertices <- function(path) {
  start <- file_start(path)
  found <- regexpr("(?i)\\*vertices\\s+\\K[0-9]+", start, perl = TRUE)
  sum(as.numeric(regmatches(start, found)))
}

# A line of Cytoscape's SIF has a node, and perhaps a kind of interaction and
# the nodes that it leads to. Names may have spaces if the file has tabs.
read_sif <- function(path) {
  lines <- trimws(read_text_lines(path))
  sep <- if (any(grepl("\t", lines, fixed = TRUE))) " *\t[\t ]*" else " +"
  fields <- strsplit(unique(lines[nzchar(lines)]), sep)
  if (any(lengths(fields) == 2)) {
    abort_file(
      path, "is no SIF file: a line has two cells, not a node, an interaction ",
      "and another node. If it lists pairs, give it the extension .txt."
    )
  }
  counts <- pmax(lengths(fields) - 2, 0)
  field <- function(j) vapply(fields, `[`, "", j)
  edges <- unique(data.frame(
    from = rep(field(1), counts), kind = rep(field(2), counts),
    to = as.character(unlist(lapply(fields, `[`, -(1:2))))
  ))
  nodes <- unique(c(field(1), edges$to))
  data.frame(from = factor(edges$from, nodes), to = factor(edges$to, nodes))
}

# The nodes of a square matrix go by their numbers.
read_market_graph <- function(path) {
  x <- read_matrix_market(path)
  if (nrow(x) == ncol(x)) dimnames(x) <- rep(list(seq_len(nrow(x))), 2)
  x
}
