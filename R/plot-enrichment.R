#' Plot enriched sets
#'
#' @description
#' Draws a dot for each cluster and set with an adjusted p-value below 0.05, or
#' for the best pairs if there are none. Its area is the number of members that
#' they share, and its colour the adjusted p-value. A triangle says that the
#' members that fall with the cluster's score carry the set. For one cluster,
#' the axis shows how many times more members the set has than chance gives.
#'
#' The sets are taken from the clusters in turn, each one's best first. Of sets
#' that share the very same members with a cluster, only the best is shown.
#'
#' `plot()` draws the figure. `ggplot2::autoplot()` returns it, so that you can
#' edit or save it. Both need the package ggplot2.
#'
#' @param x,object A result of [enrich_clusters()], or some of its rows.
#' @param clusters `NULL` for the six with the smallest p-values, or the numbers
#'   or names of the clusters to show.
#' @param n A whole number: the most sets to show.
#' @inheritParams plot-subjects
#' @inherit plot-subjects return
#' @family figures
#' @examplesIf requireNamespace("ggplot2", quietly = TRUE)
#' fit <- covclust(as_covariance(Harman74.cor))
#' tests <- names(cluster_labels(fit))
#' plot(enrich_clusters(fit, list(verbal = tests[5:9], memory = tests[14:19])))
#' @name plot-enrichment
#' @export
plot.covclust_enrichment <- function(x, ..., clusters = NULL, n = 12,
                                     main = NULL) {
  check_dots_empty(...)
  draw_figure(x, main, clusters = clusters, n = n)
}

#' @rdname plot-enrichment
#' @exportS3Method ggplot2::autoplot
autoplot.covclust_enrichment <- function(object, ..., clusters = NULL, n = 12) {
  check_dots_empty(...)
  check_plotted(
    object, c("cluster", "set", "overlap", "expected", "p_value", "p_adjusted")
  )
  rows <- dotted_sets(as.data.frame(object), clusters, check_whole(n))
  titles <- result_titles(rows$cluster, rows[["name"]], 20)
  rows$cluster <- factor(rows$cluster, names(titles))
  rows$evidence <- -log10(pmax(rows$p_adjusted, 1e-300))
  rows$fold <- rows$overlap / rows$expected
  rows$falls <- (rows[["direction"]] %||% "") %in% "falling"
  one <- length(titles) == 1
  caption <- c(
    if (any(rows$falls)) "Triangles: carried by the members that fall.",
    if (!any(is_significant(rows))) "No adjusted p-value is below 0.05."
  )
  ggplot2::ggplot(rows, ggplot2::aes(
    .data[[if (one) "fold" else "cluster"]], .data$set,
    size = .data$overlap, fill = .data$evidence,
    shape = I(ifelse(.data$falls, 25, 21))
  )) +
    ggplot2::geom_point(stroke = 0.2) +
    ggplot2::scale_size_area(
      "Members",
      max_size = 4, breaks = \(ends) unique(round(pretty(ends, 3))),
      guide = ggplot2::guide_legend(override.aes = list(shape = 21))
    ) +
    ggplot2::scale_fill_viridis_c(
      "-log10\nadjusted p",
      direction = -1, limits = c(0, max(rows$evidence, 2))
    ) +
    ggplot2::scale_y_discrete(NULL, labels = \(x) folded(x, 32)) +
    (if (one) {
      ggplot2::scale_x_continuous(
        "Fold enrichment",
        limits = c(0, 1.1 * max(rows$fold)), n.breaks = 4
      )
    } else {
      ggplot2::scale_x_discrete(
        "Cluster",
        labels = titles, guide = turned_axis(titles, 12)
      )
    }) +
    ggplot2::labs(caption = if (length(caption) > 0) {
      paste(caption, collapse = "\n")
    }) +
    figure_theme(
      panel.grid.major = ggplot2::element_line("grey93", 0.3),
      axis.text.y = ggplot2::element_text(size = 6.5, lineheight = 0.8)
    )
}

# The rows to draw, with each `set` placed beside the others of its cluster.
dotted_sets <- function(rows, clusters, n) {
  if (!is.null(clusters)) {
    rows <- rows[rows$cluster %in% clusters | (rows[["name"]] %||% NA) %in%
      stats::na.omit(clusters), ]
    if (nrow(rows) == 0) abort("size", "These `clusters` have no row to draw.")
  }
  rows <- rows[order(rows$p_value), ]
  if (any(is_significant(rows))) rows <- rows[is_significant(rows), ]
  ranked <- unique(rows$cluster)
  if (is.null(clusters)) ranked <- utils::head(ranked, max_score_panels)
  rows <- rows[rows$cluster %in% ranked, ]
  if (!is.null(rows[["members"]])) {
    rows <- rows[!duplicated(rows[c("cluster", "members")]), ]
  }
  turn <- stats::ave(rows$p_value, rows$cluster, FUN = seq_along)
  sets <- utils::head(unique(rows$set[order(turn)]), n)
  rows <- rows[rows$set %in% sets, ]
  best <- rows[!duplicated(rows$set), ]
  rows$set <-
    factor(rows$set, rev(best$set[order(match(best$cluster, ranked))]))
  rows
}
