#' Plot connectivity
#'
#' @description
#' Draws a heatmap of the mean connectivity over the subjects, within and
#' between the clusters.
#'
#' `plot()` draws the figure. `ggplot2::autoplot()` returns it, so that you can
#' edit or save it. Both need the package ggplot2.
#'
#' @param x,object A result of [cluster_connectivity()].
#' @param main `NULL`, or a string: the title.
#' @param ... Must be empty.
#' @return A ggplot object, which `plot()` returns invisibly.
#' @family figures
#' @examplesIf requireNamespace("ggplot2", quietly = TRUE)
#' set.seed(1)
#' x <- simulate_blocks(n = 1200, p = 30, k = 3)$x
#' scans <- split.data.frame(x, rep(1:20, each = 60))
#' plot(cluster_connectivity(covclust(scans), scans))
#' @name plot-subjects
#' @export
plot.covclust_connectivity <- function(x, ..., main = NULL) {
  check_dots_empty(...)
  draw_figure(x, main)
}

#' @rdname plot-subjects
#' @exportS3Method ggplot2::autoplot
autoplot.covclust_connectivity <- function(object, ...) {
  check_dots_empty(...)
  means <- mean_connectivity(object)
  cells <- cbind(cluster_pairs(nrow(means)), star = "", panel = factor(""))
  cells$value <- cells$shade <- c(pair_values(means))
  titles <- result_titles(seq_len(nrow(means)), rownames(means))
  pair_figure(cells, titles, "Mean\n(Fisher's z)", 0.01)
}
