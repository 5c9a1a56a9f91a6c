#' Plot stability or preservation
#'
#' @description
#' * Stability: each cluster's mean Jaccard index, with lines at 0.5 and 0.75.
#' * Preservation: each cluster's `z`, with lines at 2 and 10. If any is above
#'   50, the axis is logarithmic and starts at 1.
#'
#' @param x A result of [cluster_stability()] or [cluster_preservation()], or
#'   some of its rows.
#' @inheritParams plot.covclust_variables
#' @return `x`, invisibly.
#' @family figures
#' @examples
#' set.seed(1)
#' x <- simulate_blocks(n = 200, p = 40, k = 4)$x
#' plot(cluster_preservation(covclust(x[1:100, ]), x[101:200, ], times = 100))
#' @name plot-findings
#' @export
plot.covclust_stability <- function(x, ..., main = NULL) {
  check_dots_empty(...)
  draw_cluster_bars(
    x, "stability", "Mean Jaccard index", c(0.5, 0.75), 1, main %||% "Stability"
  )
}

#' @rdname plot-findings
#' @export
plot.covclust_preservation <- function(x, ..., main = NULL) {
  check_dots_empty(...)
  draw_cluster_bars(x, "z", "z score", c(2, 10), 11, main %||% "Preservation")
}

check_plotted <- function(x, columns) {
  if (!all(columns %in% names(x))) {
    abort("size", "The plot needs the columns ", name_list(columns), ".")
  }
  if (nrow(x) == 0) abort("size", "The result has no rows to draw.")
}

draw_cluster_bars <- function(x, column, label, lines, top, main) {
  check_plotted(x, c("cluster", column))
  names <- x[["name"]] %||% x$cluster
  if (length(names) > max_named_items) names <- x$cluster
  if (!is.null(x$mode)) names <- paste(x$mode, names)
  turned <- if (is.character(names)) {
    axis_names(names, min(length(names), max_named_items))
  }
  local_margins(c(4 + max(turned$lines - 1, 0), 4, 3, 1))
  heights <- x[[column]]
  # Beyond this, the lines would merge with the foot of a plain axis.
  logged <- any(heights > 5 * max(lines), na.rm = TRUE)
  if (logged) heights <- pmax(heights, 1)
  graphics::barplot(
    heights,
    names.arg = turned$text %||% names, col = run_colours(x$cluster),
    border = NA, log = if (logged) "y" else "",
    ylim = range(logged, top, heights, na.rm = TRUE),
    las = 1 + !is.null(turned), cex.names = turned$cex %||% 0.8,
    xlab = if (is.null(turned)) "Cluster", ylab = label, main = main
  )
  graphics::abline(h = lines, lty = 2, col = "grey30")
  invisible(x)
}
