# Dendrograms, drawn without recursion so that any depth works.

plot_fit_tree <- function(fit, clusters, main) {
  if (!is.null(fit[["tree"]])) {
    return(plot_variable_tree(fit, main))
  }
  drawn <- drawn_clusters(fit, clusters)
  tree <- fit_tree(fit, drawn)
  plot_tree(tree, drawn, tree$labels, NULL, main)
  note_drawn(drawn, fit)
  tree
}

plot_variable_tree <- function(view, main) {
  tree <- view[["tree"]]
  plot_tree(
    tree, view$labels[tree$labels], shown_names(view, tree$labels), view$alpha,
    main
  )
}

# Each leaf has one of the `labels` and one of the `names`.
plot_tree <- function(tree, labels, names, height, main) {
  names <- axis_names(names[tree$order], width = 30)
  local_margins(c(1.5 + names$lines, 4, 3, 1))
  count <- length(tree$order)
  # Leaves are nodes 1 to count, and merges follow.
  children <- ifelse(tree$merge < 0, -tree$merge, count + tree$merge)
  x <- c((order(tree$order) - 0.5) / count, numeric(count - 1))
  for (i in seq_len(count - 1)) x[count + i] <- mean(x[children[i, ]])
  y <- c(numeric(count), tree$height)
  top <- max(y, height, .Machine$double.xmin)

  graphics::plot.new()
  graphics::plot.window(0:1, c(-0.05, 1) * top, xaxs = "i")
  graphics::segments(x[children], y[children], y1 = tree$height, lwd = 0.7)
  graphics::segments(x[children[, 1]], tree$height, x[children[, 2]], lwd = 0.7)
  graphics::abline(h = height, lty = 2, col = cluster_colours(6))
  spans <- cluster_spans(labels[tree$order])
  draw_cluster_bar(spans, -0.06 * top, -0.01 * top)
  graphics::axis(2, las = 1)
  if (!is.null(names$text)) {
    draw_names(names, sort(x[seq_len(count)]), -0.08 * top, 90)
  }
  graphics::title(main %||% "Tree", ylab = tree$dist.method)
  tree
}
