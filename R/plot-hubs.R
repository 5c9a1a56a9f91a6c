#' Plot the network of the hubs
#'
#' @description
#' Draws the strongest members on a circle, with each cluster's together and
#' close neighbours side by side. A larger point is a stronger member. Each is
#' joined to its closest neighbours, by three lines on average. A dashed line is
#' a negative correlation.
#'
#' `plot()` draws the figure. `ggplot2::autoplot()` returns it, so that you can
#' edit or save it. Both need the package ggplot2.
#'
#' @param x,object A result of [cluster_network()].
#' @param n A whole number: the most members to show. They are taken from the
#'   clusters in turn.
#' @inheritParams plot-subjects
#' @inherit plot-subjects return
#' @family figures
#' @examplesIf requireNamespace("ggplot2", quietly = TRUE)
#' plot(cluster_network(covclust(mtcars), mtcars))
#' @name plot-network
#' @export
plot.covclust_network <- function(x, ..., n = 30, main = NULL) {
  check_dots_empty(...)
  draw_figure(x, main, n = n)
}

#' @rdname plot-network
#' @exportS3Method ggplot2::autoplot
autoplot.covclust_network <- function(object, ..., n = 30) {
  check_dots_empty(...)
  check_plotted(object$nodes, c("name", "cluster", "strength"))
  drawn <- hub_circle(object$nodes, object$edges, check_whole(n))
  nodes <- drawn$nodes
  titles <- result_titles(nodes$cluster, nodes[["cluster_name"]], 20)
  nodes$cluster <- factor(nodes$cluster, names(titles))
  reach <- 1.2 + 0.075 * max(nchar(nodes$label))
  ggplot2::ggplot(nodes, ggplot2::aes(.data$x, .data$y)) +
    ggplot2::geom_curve(
      ggplot2::aes(
        xend = .data$x_to, yend = .data$y_to, linewidth = .data$weight,
        linetype = I(ifelse(.data$correlation < 0, "22", "solid"))
      ),
      drawn$edges,
      colour = "grey45", alpha = 0.6, curvature = 0.35
    ) +
    ggplot2::geom_point(
      ggplot2::aes(fill = .data$cluster, size = abs(.data$strength)),
      shape = 21, stroke = 0.2
    ) +
    ggplot2::geom_text(
      ggplot2::aes(
        1.1 * .data$x, 1.1 * .data$y,
        label = .data$label, angle = atan(.data$y / .data$x) * 180 / pi,
        hjust = as.double(.data$x < 0)
      ),
      size = 2.3
    ) +
    ggplot2::scale_fill_manual(
      "Cluster",
      values = cluster_colours(seq_along(titles)), labels = titles,
      guide = ggplot2::guide_legend(override.aes = list(size = 2.5), order = 1)
    ) +
    ggplot2::scale_size(range = c(1.5, 3), guide = "none") +
    ggplot2::scale_linewidth("|r|", range = c(0.15, 0.7)) +
    ggplot2::coord_equal(
      xlim = c(-reach, reach), ylim = c(-reach, reach), expand = FALSE,
      clip = "off"
    ) +
    figure_theme(
      panel.border = ggplot2::element_blank(),
      axis.text = ggplot2::element_blank(),
      axis.title = ggplot2::element_blank(),
      axis.ticks = ggplot2::element_blank()
    )
}

edges_per_hub <- 3

# The `nodes` and `edges` to draw, with their places. No more clusters are shown
# than there are colours.
hub_circle <- function(nodes, edges, n) {
  shown <- utils::head(unique(nodes$cluster), length(cluster_palette()))
  if (!all(nodes$cluster %in% shown)) {
    inform(
      "Showing the first ", length(shown), " clusters. Choose others with ",
      "`clusters` in `cluster_network()`."
    )
  }
  nodes <- nodes[nodes$cluster %in% shown, ]
  turn <- stats::ave(nodes$strength, nodes$cluster, FUN = seq_along)
  nodes <- nodes[utils::head(order(turn), n), ]
  ends <- cbind(match(edges$from, nodes$name), match(edges$to, nodes$name))
  inside <- !is.na(rowSums(ends))
  ends <- ends[inside, , drop = FALSE]
  r <- diag(nrow(nodes))
  r[rbind(ends, ends[, 2:1])] <- edges$correlation[inside]
  edges <- nearest_edges(r, nodes$name, edges_per_hub * nrow(nodes), 0)
  leaves <- if (nrow(r) > 2) {
    stats::hclust(stats::as.dist(1 - abs(r)), "average")$order
  }
  nodes <- nodes[order(nodes$cluster, match(seq_len(nrow(r)), leaves)), ]
  angles <- 2 * pi * (seq_len(nrow(r)) - 0.5) / nrow(r)
  nodes$x <- sin(angles)
  nodes$y <- cos(angles)
  aliases <- nodes[["alias"]]
  labels <- replace(nodes$name, !is.na(aliases), aliases[!is.na(aliases)])
  nodes$label <- display_names(labels, 16)
  # Every line runs clockwise, so that it bends towards the centre.
  ends <- cbind(match(edges$from, nodes$name), match(edges$to, nodes$name))
  back <- (ends[, 2] - ends[, 1]) %% nrow(r) > nrow(r) / 2
  ends[back, ] <- ends[back, 2:1]
  edges[c("from", "x", "y")] <- nodes[ends[, 1], c("name", "x", "y")]
  edges[c("to", "x_to", "y_to")] <- nodes[ends[, 2], c("name", "x", "y")]
  list(nodes = nodes, edges = edges)
}
