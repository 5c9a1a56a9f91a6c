# Reads a network as a list of
#   graph      the symmetric dgCMatrix of the nodes that have edges, in which
#              the largest weight is 1
#   variables  the names of all nodes
#   used       which of them have edges
#   source     what `x` was, in words
#   weighted   whether the weights differ
#   sides      for a two-mode graph 0 or 1 for each node with edges, or NULL
read_network <- function(x, weighted, arg = "x", two_mode = NULL) {
  if (is_string(x)) x <- network_file(x)
  edges <- if (inherits(x, "igraph")) {
    igraph_edges(x, two_mode, arg)
  } else if (is_edge_list(x, two_mode, arg)) {
    listed_edges(x, two_mode, arg)
  } else {
    matrix_edges(x, two_mode, arg)
  }
  check_weights(edges, arg)
  graph <- edges$graph %||% simple_graph(edges, arg)
  used <- diff(graph@p) > 0
  if (!any(used)) {
    abort("size", "`", arg, "` has no edges between different nodes.")
  }
  if (!all(used)) {
    inform(
      "Giving label 0 to ", count_of(sum(!used), "isolated node"), ": ",
      name_list(edges$nodes[!used]), "."
    )
    graph <- without_isolated(graph, used)
  }
  range <- c(min(graph@x), max(graph@x))
  weighted <- weighted && range[1] < range[2]
  if (weighted) {
    graph@x <- pmax(graph@x / range[2], least_weight)
  } else if (any(range != 1)) {
    graph@x <- rep(1, length(graph@x))
  }
  list(
    graph = graph, variables = edges$nodes, used = used, source = edges$source,
    weighted = weighted, sides = edges$sides[used]
  )
}

# As graph[used, used], in a fraction of the time, since no entry goes.
without_isolated <- function(graph, used) {
  graph@i <- (cumsum(used) - 1L)[graph@i + 1L]
  graph@p <- graph@p[c(TRUE, used)]
  graph@Dim <- rep(sum(used), 2)
  graph
}

# Relative to the largest. Lighter edges would underflow in products.
least_weight <- 1e-12

# The three readers give `from`, `to`, `weight`, `nodes`, `directed`, `source`
# and perhaps `sides`. A matrix that needs no repair comes as the `graph`
# instead of its edges.
igraph_edges <- function(x, two_mode, arg) {
  ends <- igraph::as_edgelist(x, names = FALSE)
  type <- igraph::vertex_attr(x, "type")
  sides <- match(type, sort(unique(type))) - 1L
  divides <- setequal(sides, 0:1) && all(sides[ends[, 1]] != sides[ends[, 2]])
  if (isTRUE(two_mode) && !divides) {
    abort(
      "type", "With `two_mode = TRUE`, the vertices of `", arg, "` need a ",
      "`type` of two values, and every edge must join the two."
    )
  }
  list(
    from = ends[, 1], to = ends[, 2],
    weight = igraph::edge_attr(x, "weight") %||% rep(1, nrow(ends)),
    nodes = vertex_names(x), sides = if (two_mode %||% divides) sides,
    directed = igraph::is_directed(x), source = "an igraph graph"
  )
}

vertex_names <- function(graph) {
  names <- igraph::vertex_attr(graph, "name")
  repair_names(
    if (!is.null(names)) as_ids(names), igraph::vcount(graph), "node"
  )
}

# A ready `graph` has passed its own check of the weights' signs.
check_weights <- function(edges, arg) {
  weight <- edges$weight %||% 1
  if (!is.numeric(weight) && !is.logical(weight)) {
    abort("type", "The weights of `", arg, "` must be numbers.")
  }
  refuse <- function(kind, bad, problem, advice = NULL) {
    if (any(bad)) {
      abort(
        kind, "`", arg, "` has ", problem, " weights, on ",
        name_edges(edges, which(bad)), ".", advice
      )
    }
  }
  refuse("missing", is.na(weight), "missing")
  refuse("infinite", is.infinite(weight), "infinite")
  refuse(
    "type", weight < 0, "negative",
    " For correlations, use `covclust(as_covariance(x, n))`."
  )
}

name_edges <- function(edges, which) {
  shown <- utils::head(which, 5)
  text <- paste(
    edges$nodes[edges$from[shown]], "--", edges$nodes[edges$to[shown]]
  )
  name_list(text, count = length(which))
}

# Drops loops, and adds up the edges between two nodes.
simple_graph <- function(edges, arg) {
  loops <- which(edges$from == edges$to)
  if (length(loops) > 0) {
    inform(
      "Dropping ", count_of(length(loops), "loop"), ": ",
      name_edges(edges, loops), "."
    )
  }
  n <- length(edges$nodes)
  low <- pmin(edges$from, edges$to)
  high <- pmax(edges$from, edges$to)
  kept <- which(low < high & edges$weight > 0)
  # Dividing by the largest keeps the sums finite.
  weights <- edges$weight[kept] / max(edges$weight, 1)
  graph <- symmetric_graph(high[kept], low[kept], weights, n)
  again <- length(kept) - length(graph@x) / 2
  if (edges$directed) {
    inform("`", arg, "` is directed. Both directions are added up.")
  } else if (again > 0) {
    repeats <- kept[duplicated(low[kept] + as.double(n) * high[kept])]
    arcs <- edges$from[kept] + as.double(n) * edges$to[kept]
    inform(
      "Adding up ", count_of(again, "repeated edge"), ": ",
      name_edges(edges, repeats), ".",
      if (sum(duplicated(arcs)) < again) {
        " Some pairs are listed in both directions, and direction is ignored."
      }
    )
  }
  graph
}

# Weights of repeated pairs add up.
symmetric_graph <- function(from, to, weight, n) {
  Matrix::sparseMatrix(
    c(from, to), c(to, from),
    x = rep(as.double(weight), 2), dims = c(n, n)
  )
}

mode_count <- function(network) if (is.null(network$sides)) 1L else 2L
