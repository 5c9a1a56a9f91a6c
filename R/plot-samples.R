# The plot of sample_quality().

# Samples with less than this weight are marked, and so many of them named.
marked_weight <- 0.25
most_named_samples <- 10

#' @rdname sample_quality
#' @inheritParams plot.covclust_variables
#' @export
plot.covclust_samples <- function(x, ..., main = NULL) {
  check_dots_empty(...)
  check_plotted(x, c("sample", "depth", "weight", "distance"))
  by_depth <- !anyNA(x$depth)
  along <- if (by_depth) x$depth else seq_len(nrow(x))
  marked <- x$weight < marked_weight
  local_margins(c(4, 4, 4, 1))
  graphics::plot(
    along, x$distance,
    log = if (by_depth) "x" else "", ylim = c(0, 1.1 * max(x$distance)),
    pch = ifelse(marked, 17, 19), las = 1, main = main %||% "Samples",
    col = ifelse(marked, cluster_colours(2), "#00000066"),
    xlab = if (by_depth) "Depth (typical = 1)" else "Sample",
    ylab = "Distance from the rest (typical = 1)"
  )
  graphics::abline(h = 1, lty = 2, col = "grey30")
  if (any(marked)) {
    graphics::mtext(
      "Triangles count for under a quarter of a typical sample",
      line = 0.3, cex = 0.8
    )
    named <- utils::head(order(x$weight), min(sum(marked), most_named_samples))
    names <- display_names(x$sample[named], 24)
    name_points(along[named], x$distance[named], names)
  }
  invisible(x)
}

# Each name goes on the side with more room, unless it would cover one before.
name_points <- function(x, y, names, size = 0.7) {
  across <- graphics::grconvertX(x, to = "inches")
  up <- graphics::grconvertY(y, to = "inches")
  left <- graphics::grconvertX(x, to = "npc") > 0.5
  widths <- graphics::strwidth(names, "inches", size)
  starts <- across - left * widths
  height <- 1.2 * graphics::strheight("M", "inches", size)
  shown <- logical(length(x))
  for (i in seq_along(x)) {
    shown[i] <- !any(shown & abs(up - up[i]) < height &
      starts < starts[i] + widths[i] & starts[i] < starts + widths)
  }
  graphics::text(
    x[shown], y[shown], names[shown],
    pos = ifelse(left[shown], 2, 4), cex = size
  )
}
