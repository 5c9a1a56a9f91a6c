# Plots of overlapping clusters.

# Variables run along the page. Where they are many, neighbours share a cell,
# which shows their mean after each is given the sign of its largest loading.
#' @export
plot_loadings.covclust_love <- function(fit, main) {
  check_has_clusters(fit)
  order <- display_order(fit)
  loadings <- standardized_loadings(fit)
  standardized <- loadings[order, , drop = FALSE]
  order <- with_few_unassigned(order, fit$labels)
  cells <- heatmap_cells(length(order))
  values <- loadings[order, , drop = FALSE]
  if (max(cells) < length(order)) {
    signs <- sign(fit$strength[order])
    values <- rowsum(values * signs, cells) / tabulate(cells)
  }
  names <- axis_names(shown_names(fit)[order])
  local_margins(c(2 + names$lines, 3.5, 3, 2.5))
  open_heatmap(asp = NA)
  scale <- colour_scale(values, TRUE)
  draw_cells(scale$colour(t(values)), 0:1, 0:1)
  draw_cluster_bar(cluster_spans(fit$labels[order], fit), 1.01, 1.05)
  draw_cluster_axis(2, fit$k)
  if (is.null(names$text)) {
    graphics::title(xlab = "Variables, by strongest cluster", line = 0.5)
  } else {
    draw_names(names, (seq_along(order) - 0.5) / length(order), -0.01, 90)
  }
  draw_key(scale)
  graphics::title(main %||% "Standardised loadings")
  graphics::title(ylab = "Cluster", line = 2)
  standardized
}

plot_overlap <- function(fit, main) {
  if (!inherits(fit, "covclust_love")) {
    abort("unsupported", "Only the clusters of `love()` can overlap.")
  }
  check_has_clusters(fit)
  shared <- crossprod(fit$loadings != 0)
  between <- shared - diag(diag(shared), fit$k)
  local_margins(c(2.5, 2.5, 3, 2.5))
  open_heatmap()
  scale <- colour_scale(between, FALSE)
  colours <- scale$colour(between)
  diag(colours) <- "grey85"
  draw_cells(colours, 0:1, 0:1)
  draw_cell_text(shared, between > 0.6 * scale$range[2])
  draw_cluster_axis(1, fit$k)
  draw_cluster_axis(2, fit$k)
  draw_key(scale)
  graphics::title(main %||% "Variables that clusters share")
  shared
}

# Clusters run rightwards or downwards. R leaves out numbers that would collide.
draw_cluster_axis <- function(side, k, labels = seq_len(k)) {
  at <- (seq_len(k) - 0.5) / k
  graphics::axis(
    side, if (side == 2) 1 - at else at, labels,
    pos = 0, tick = FALSE, las = 1, cex.axis = 0.7, mgp = c(0, 0.3, 0)
  )
}
