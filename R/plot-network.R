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
  order <- with_few_unassigned(display_order(fit), fit$labels)
  # The two kinds of nodes of a two-mode graph are the rows and the columns.
  sides <- split(order, (fit[["side"]] %||% integer(fit$n))[order])
  if (length(sides) > 1) sides <- sides[c("1", "2")]
  cells <- integer(fit$n)
  for (side in sides) cells[side] <- max(cells) + heatmap_cells(length(side))
  weighted <- fit$weighted && !is.null(data)
  sums <- if (is.null(data)) {
    model_edge_sums(fit, cells)
  } else {
    observed_edge_sums(fit, data, cells)
  }
  values <- cell_means(sums, tabulate(cells), alone = 0)
  if (!weighted) values <- pmin(values, 1)
  titles <- c("Edge probabilities", "Edges", "Weights, over the largest")
  main <- main %||% titles[1 + (!is.null(data)) + weighted]
  if (length(sides) > 1) {
    rows <- seq_len(max(cells[sides[[1]]]))
    values <- values[rows, -rows, drop = FALSE]
    draw_two_modes(values, fit, sides, main, weighted)
  } else {
    draw_heatmap(
      values, fit$labels[order], shown_names(fit)[order], main,
      diverging = FALSE, view = fit, logged = weighted
    )
  }
  list(values = values, order = names(fit$labels)[unlist(sides)])
}

draw_two_modes <- function(values, fit, sides, main, logged) {
  names <- lapply(sides, function(side) axis_names(shown_names(fit)[side]))
  local_margins(c(1 + names[[2]]$lines, 2 + names[[1]]$lines, 3, 2.5))
  open_heatmap(asp = min(max(nrow(values) / ncol(values), 1 / 2), 2))
  scale <- colour_scale(values, FALSE, logged)
  draw_cells(scale$colour(values), 0:1, 0:1)
  spans <- lapply(sides, function(side) cluster_spans(fit$labels[side], fit))
  draw_cluster_bar(spans[[2]], 1.01, 1.05)
  rows <- spans[[1]]
  graphics::rect(
    -0.04, 1 - rows$to, -0.01, 1 - rows$from,
    col = rows$colour, border = NA, xpd = NA
  )
  at <- lapply(sides, function(side) (seq_along(side) - 0.5) / length(side))
  if (!is.null(names[[1]]$text)) draw_names(names[[1]], -0.05, 1 - at[[1]], 0)
  if (!is.null(names[[2]]$text)) draw_names(names[[2]], at[[2]], -0.01, 90)
  draw_key(scale)
  graphics::title(main)
}

# Sums over the nodes of each cell, for each of the K^2 pairs of communities.
# Nodes in cell 0 are not drawn.
model_edge_sums <- function(fit, cells) {
  drawn <- cells > 0
  by_pair <- lapply(seq_len(fit$k), function(a) {
    own <- fit$popularity * (fit$labels == a)
    rowsum(own[drawn, , drop = FALSE], cells[drawn])
  })
  loops <- own_entries(fit$popularity, fit$labels)^2
  sums <- -diag(cluster_totals(loops, cells), max(cells))
  for (a in seq_len(fit$k)) {
    towards_a <- vapply(by_pair, function(x) x[, a], numeric(max(cells)))
    sums <- sums + tcrossprod(by_pair[[a]], towards_a)
  }
  unname(sums)
}

observed_edge_sums <- function(fit, data, cells) {
  network <- suppressMessages(
    read_network(data, fit$weighted, "data", fit$settings$two_mode)
  )
  cell <- cells[locate_nodes(network$variables[network$used], fit, "data")]
  members <- sparse_membership(cell, rep(1, length(cell)), max(cells))
  unname(as.matrix(Matrix::crossprod(members, network$graph %*% members)))
}
