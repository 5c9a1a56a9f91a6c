#' The clusters as a network, for Cytoscape or igraph
#'
#' Gives a table of nodes and one of edges, small enough to draw.
#'
#' The nodes are the strongest members of the clusters, taken from each in turn.
#' Each node's closest neighbour is joined to it first, then its second closest,
#' and so on, so that loose clusters are not crowded out by tight ones.
#'
#' @param fit A `covclust_fit` of variables.
#' @param x The data, as for [predict()][predict.covclust_variables]; or `NULL`
#'   for the correlations that the model implies.
#' @param clusters `NULL` for all, or the clusters to show, by number, by name
#'   or by a member.
#' @param max_nodes,max_edges Whole numbers: the most rows of the two tables.
#' @param min_correlation A number from 0 to 1. Pairs whose correlation is
#'   smaller in size are not joined.
#' @inheritParams predict.covclust_variables
#' @return A list of two data frames. `nodes` has `name`, `cluster` and
#'   `strength`, after [name_clusters()] a `cluster_name`, and after
#'   [name_variables()] an `alias`. `edges`
#'   has `from`, `to`, their `correlation`, and its size as
#'   `weight`. For Cytoscape, save each with [write.csv()]. For igraph, use
#'   `graph_from_data_frame(network$edges, FALSE, network$nodes)`.
#'   [plot()][plot-network] draws the hubs.
#' @examples
#' network <- cluster_network(covclust(mtcars), mtcars, max_edges = 12)
#' network$edges
#' @concept findings
#' @export
cluster_network <- function(fit, x = NULL, ..., clusters = NULL,
                            max_nodes = 1000,
                            max_edges = 5000, min_correlation = 0.2,
                            adjust = NULL, na = NULL, assay = NULL,
                            variables_in = NULL, unit = NULL) {
  check_dots_empty(...)
  check_has_variables(fit, "A network of correlations")
  max_nodes <- check_whole(max_nodes)
  max_edges <- check_whole(max_edges)
  min_correlation <- check_number(min_correlation, 0, 1)
  members <- member_table(fit)
  if (!is.null(clusters)) {
    members <- members[members$cluster %in% find_clusters(fit, clusters), ]
  }
  if (!is.null(x)) {
    table <- later_table(read_later(fit, x, "x"))
    present <- present_variables(unique(members$variable), table)
    members <- members[members$variable %in% present, ]
  }
  members <- members[order(members$rank), ]
  members <- utils::head(members[!duplicated(members$variable), ], max_nodes)
  members <- members[order(members$cluster, members$rank), ]
  nodes <- members$variable
  check_memory(6 * length(nodes)^2, "The network", "Use a smaller `max_nodes`.")
  r <- node_correlations(fit, if (!is.null(x)) table, nodes)
  table <- data.frame(
    name = nodes, cluster = members$cluster, strength = members$strength
  )
  structure(
    list(
      nodes = with_names(table, fit, "cluster_name", "name"),
      edges = nearest_edges(r, nodes, max_edges, min_correlation)
    ),
    class = c("covclust_network", "list")
  )
}

#' @export
print.covclust_network <- function(x, ...) {
  print(unclass(x), ...)
  invisible(x)
}

node_correlations <- function(fit, table, nodes) {
  if (length(nodes) < 2) {
    return(diag(length(nodes)))
  }
  if (is.null(table)) {
    places <- match(nodes, names(fit$labels))
    loadings <- stats::coef(fit)[places, , drop = FALSE] / model_sd(fit)[places]
    factors <- factor_covariance(fit)
    return(loadings %*% tcrossprod(factors, loadings))
  }
  runtime <- new_runtime(progress = FALSE)
  input <- correlated_input(table, nodes, runtime)
  places <- match(nodes, used_variables(input), 0L)
  expand_blocks(core_correlation(input$samples, runtime), places)
}

nearest_edges <- function(r, nodes, most, least) {
  sizes <- abs(r) * (1 - diag(length(nodes)))
  ranks <- matrix(apply(-sizes, 2, rank, ties.method = "first"), length(nodes))
  places <- which(upper.tri(r) & sizes >= least & sizes > 0)
  turn <- pmin(ranks, t(ranks))[places]
  places <- sort(utils::head(places[order(turn, -sizes[places])], most))
  data.frame(
    from = nodes[row(r)[places]], to = nodes[col(r)[places]],
    correlation = r[places], weight = sizes[places]
  )
}
