#' Methods for fits of networks
#'
#' @description
#' * `coef()` gives the popularity of each node with each community.
#' * `fitted()` builds the matrix of edge probabilities, with zeros on its
#'   diagonal.
#' * `predict()` gives the probabilities of chosen pairs, without that matrix.
#' * `as_communities()` converts the fit for igraph's `membership()`, `plot()`
#'   and the like. Each isolated node becomes a community of its own. igraph
#'   reads the result by position, so give the `graph` unless it was fitted.
#' * `plot()` draws the adjacency matrix ordered by community (`"heatmap"`), the
#'   nodes' `strength` (`"loadings"`), or the
#'   criterion over the candidates (`"tuning"`), or how the levels relate
#'   (`"levels"`). Above 300 nodes, cells of the heatmap show densities. A
#'   two-mode graph has one kind of nodes in the rows, and the other in the
#'   columns.
#'
#' @param object,x,fit A fit from [pabm()].
#' @param newdata A data frame or matrix of pairs of nodes, laid out like an
#'   edge list.
#' @param data `NULL` to show the model's probabilities, or the network to show
#'   its edges, and their weights on a logarithmic scale.
#' @param graph `NULL`, or an igraph graph of the fit's nodes, to put them in
#'   its order.
#' @param type A string. See Description.
#' @inheritParams plot.covclust_variables
#' @return A nodes x communities matrix from `coef()`, a nodes x nodes matrix
#'   from `fitted()`, a vector from `predict()`, and a `communities` object from
#'   `as_communities()`. `plot()` returns what it drew, invisibly.
#' @family ways to read a fit
#' @examples
#' set.seed(1)
#' fit <- pabm(simulate_pabm(n = 200, k = 2)$x, k = 2)
#' head(coef(fit))
#' predict(fit, data.frame(from = "V1", to = c("V2", "V3")))
#' plot(fit)
#' @name pabm-methods
#' @export
coef.covclust_pabm <- function(object, ...) {
  check_dots_empty(...)
  check_fit(object)$popularity
}

#' @rdname pabm-methods
#' @export
fitted.covclust_pabm <- function(object, ...) {
  check_dots_empty(...)
  check_fit(object)
  check_memory(
    3 * as.double(object$n)^2, "The matrix of edge probabilities",
    "`predict()` gives those of chosen pairs."
  )
  towards <- cbind(0, object$popularity)[, object$labels + 1]
  probabilities <- pmin(towards * t(towards), 1)
  diag(probabilities) <- 0
  structure(probabilities, dimnames = rep(list(names(object$labels)), 2))
}

#' @rdname pabm-methods
#' @export
predict.covclust_pabm <- function(object, newdata, ...) {
  check_dots_empty(...)
  check_fit(object)
  if (missing(newdata) || !is_pair_table(newdata, object)) {
    abort(
      "argument", "`newdata` must have two columns that name pairs of nodes. ",
      "`fitted()` gives the whole matrix."
    )
  }
  columns <- ends_first(as.list(as.data.frame(newdata)))
  ends <- lapply(columns[1:2], locate_nodes, object, "newdata")
  probabilities <- pair_probabilities(
    object$popularity, object$labels, ends[[1]], ends[[2]]
  )
  replace(probabilities, ends[[1]] == ends[[2]], 0)
}

is_pair_table <- function(x, fit) {
  is_adjacency <- is_sparse(x) || is.matrix(x) && all(dim(x) == max(fit$n, 4))
  length(dim(x)) == 2 && ncol(x) >= 2 && !is_adjacency
}

has_node_names <- function(fit) {
  !identical(names(fit$labels), repair_names(NULL, fit$n))
}

# Numbers are names too, and so find the nodes of a matrix that had none.
locate_nodes <- function(ids, fit, arg) {
  nodes <- names(fit$labels)
  if (is.numeric(ids) && !has_node_names(fit)) {
    nodes <- as_ids(seq_len(fit$n))
  }
  places <- match(as_ids(ids), nodes)
  if (anyNA(places)) {
    abort(
      "names", "`", arg, "` has nodes that the fit lacks: ",
      name_list(unique(as_ids(ids)[is.na(places)])), "."
    )
  }
  places
}

#' @rdname pabm-methods
#' @export
as_communities <- function(fit, graph = NULL) {
  if (!inherits(check_fit(fit), "covclust_pabm")) {
    abort_argument("fit", "a fit from `pabm()`", fit)
  }
  labels <- fit$labels
  if (!is.null(graph)) {
    if (!inherits(graph, "igraph")) {
      abort_argument("graph", "an igraph graph", graph)
    }
    labels <- labels[locate_vertices(graph, fit)]
  } else if (fit$source == "an edge list") {
    inform(
      "igraph may put the nodes of an edge list in another order. To use the ",
      "result with a graph, pass that as `graph`."
    )
  }
  labels[labels == 0] <- fit$k + seq_len(sum(labels == 0))
  modularity <- if (is.null(graph)) {
    fit$modularity
  } else {
    weights <- if (fit$weighted) igraph::edge_attr(graph, "weight")
    # From version 2, igraph takes NULL to mean the graph's own weights.
    weights <- weights %||% rep(1, igraph::ecount(graph))
    igraph::modularity(graph, order_by_size(labels), weights = weights)
  }
  structure(
    list(
      membership = as.double(labels),
      names = if (has_node_names(fit)) names(labels), vcount = length(labels),
      algorithm = "popularity adjusted block model", modularity = modularity
    ),
    class = "communities"
  )
}

# Repeated or absent names identify vertices only in the whole fitted graph.
locate_vertices <- function(graph, fit) {
  given <- igraph::vertex_attr(graph, "name")
  if (identical(suppressMessages(vertex_names(graph)), names(fit$labels))) {
    return(seq_len(fit$n))
  }
  whole <- igraph::vcount(graph) == fit$n
  if (anyDuplicated(given) || (is.null(given) && !whole)) {
    abort(
      "names", "`graph` is not the fitted graph, and its vertices lack the ",
      "unique names to find them by."
    )
  }
  locate_nodes(given %||% seq_len(fit$n), fit, "graph")
}
