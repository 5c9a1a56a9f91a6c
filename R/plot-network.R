# Plots of communities.

#' @rdname pabm-methods
#' @export
plot.covclust_pabm <- function(
  x, data = NULL,
  type = c("heatmap", "loadings", "tuning", "levels"), ...,
  main = NULL
) {
  check_dots_empty(...)
  check_fit(x)
  invisible(switch(check_choice(type),
    heatmap = plot_adjacency(x, data, main),
    loadings = plot_loadings(x, main),
    tuning = plot_tuning(x, main),
    levels = plot_levels(x, main)
  ))
}

plot_adjacency <- function(fit, data, main) {
  order <- display_order(fit)
  cells <- integer(fit$n)
  cells[order] <- heatmap_cells(fit$n)
  sums <- if (is.null(data)) {
    model_edge_sums(fit, cells)
  } else {
    observed_edge_sums(fit, data, cells)
  }
  values <- pmin(cell_means(sums, tabulate(cells), alone = 0), 1)
  names <- names(fit$labels)[order]
  draw_heatmap(
    values, fit$labels[order], names,
    main %||% if (is.null(data)) "Edge probabilities" else "Edges",
    diverging = FALSE, view = fit
  )
  list(values = values, order = names)
}

# Sums over the nodes of each cell, for each of the K^2 pairs of communities.
model_edge_sums <- function(fit, cells) {
  by_pair <- lapply(
    seq_len(fit$k),
    function(a) rowsum(fit$popularity * (fit$labels == a), cells)
  )
  sums <- -diag(cluster_totals(fit$strength^2, cells), max(cells))
  for (a in seq_len(fit$k)) {
    towards_a <- vapply(by_pair, function(x) x[, a], numeric(max(cells)))
    sums <- sums + tcrossprod(by_pair[[a]], towards_a)
  }
  unname(sums)
}

observed_edge_sums <- function(fit, data, cells) {
  network <- suppressMessages(
    read_network(data, FALSE, "data", fit$settings$two_mode)
  )
  cell <- cells[locate_nodes(network$variables[network$used], fit, "data")]
  graph <- network$graph
  pairs <- cell[graph@i + 1L] + max(cells) * (rep(cell, diff(graph@p)) - 1L)
  matrix(tabulate(pairs, max(cells)^2), max(cells))
}
