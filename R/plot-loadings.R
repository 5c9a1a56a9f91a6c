# Plots of how variables attach to their clusters.

plot_loadings <- function(fit, main) UseMethod("plot_loadings")

#' @export
plot_loadings.covclust_fit <- function(fit, main) {
  order <- display_order(fit)
  all <- data.frame(
    variable = names(fit$labels)[order], cluster = unname(fit$labels[order]),
    strength = unname(fit$strength[order])
  )
  shown <- all[with_few_unassigned(seq_along(order), all$cluster), ]
  names <- axis_names(shown_names(fit, shown$variable))
  local_margins(c(2 + names$lines, 4, 3, 1))
  network <- inherits(fit, "covclust_pabm")
  range <- c(-any(shown$strength < 0), if (network) max(shown$strength) else 1)
  graphics::plot.new()
  graphics::plot.window(0:1, range + c(0, 0.08) * diff(range), xaxs = "i")
  edges <- seq(0, 1, length.out = nrow(shown) + 1)
  at <- edges[-1] - edges[2] / 2
  colours <- run_colours(shown$cluster)
  if (nrow(shown) <= max_heatmap_cells) {
    half <- 0.4 * edges[2]
    graphics::rect(
      at - half, 0, at + half, shown$strength,
      col = colours, border = NA
    )
  } else {
    graphics::points(at, shown$strength, col = colours, pch = 16, cex = 0.3)
  }
  graphics::abline(h = 0, col = "grey40")
  bar <- range[2] + c(0.03, 0.08) * diff(range)
  draw_cluster_bar(cluster_spans(shown$cluster, fit), bar[1], bar[2])
  graphics::axis(2, pretty(range), las = 1)
  if (is.null(names$text)) {
    graphics::title(xlab = "Members, by cluster", line = 0.5)
  } else {
    draw_names(names, at, graphics::par("usr")[3], 90)
  }
  graphics::title(
    main %||% "Loadings",
    ylab = if (network) "Popularity" else "Correlation with own factor"
  )
  all
}
