#' Plot connectivity, or the tests of a design
#'
#' @description
#' * Connectivity: a heatmap of the mean over the subjects, within and between
#'   the clusters.
#' * A test of connectivity: a heatmap for each term. The colour is the estimate
#'   over its standard error, and a star marks an adjusted p-value below 0.05.
#'   The estimates are written in, if there is room.
#' * A test of scores: each estimate with its 95% interval. The point is filled
#'   where the adjusted p-value is below 0.05.
#'
#' `plot()` draws the figure. `ggplot2::autoplot()` returns it, so that you can
#' edit or save it. Both need the package ggplot2.
#'
#' @param x,object A result of [cluster_connectivity()] or [test_design()], or
#'   some rows of the latter.
#' @param main `NULL`, or a string: the title.
#' @param ... Must be empty.
#' @return A ggplot object, which `plot()` returns invisibly.
#' @family findings
#' @examplesIf requireNamespace("ggplot2", quietly = TRUE)
#' set.seed(1)
#' x <- simulate_blocks(n = 1200, p = 30, k = 3)$x
#' scans <- split.data.frame(x, rep(1:20, each = 60))
#' fit <- covclust(scans)
#' plot(cluster_connectivity(fit, scans))
#' sheet <- data.frame(age = rnorm(20, 40, 10))
#' test_design(fit, scans, ~age, samples = sheet, measure = "connectivity") |>
#'   plot()
#' @name plot-subjects
#' @export
plot.covclust_connectivity <- function(x, ..., main = NULL) {
  check_dots_empty(...)
  draw_figure(x, main)
}

#' @rdname plot-subjects
#' @export
plot.covclust_design <- plot.covclust_connectivity

draw_figure <- function(x, main) {
  check_installed("ggplot2", "This plot")
  figure <- ggplot2::autoplot(x) + ggplot2::labs(title = main)
  print(figure)
  invisible(figure)
}

# ggplot2 supplies this while it evaluates an aesthetic.
.data <- NULL

#' @rdname plot-subjects
#' @exportS3Method ggplot2::autoplot
autoplot.covclust_connectivity <- function(object, ...) {
  check_dots_empty(...)
  means <- mean_connectivity(object)
  cells <- cbind(cluster_pairs(nrow(means)), star = "", panel = "")
  cells$value <- cells$shade <- c(pair_values(means))
  pair_figure(cells, rownames(means), "Mean\n(Fisher's z)", 0.01)
}

#' @rdname plot-subjects
#' @exportS3Method ggplot2::autoplot
autoplot.covclust_design <- function(object, ...) {
  check_dots_empty(...)
  check_plotted(object, c(
    "cluster", "term", "estimate", "std_error", "conf_low", "conf_high",
    "p_adjusted"
  ))
  rows <- as.data.frame(object)
  rows$panel <- design_panels(rows)
  rows$significant <- rows$p_adjusted < 0.05 & !is.na(rows$p_adjusted)
  if (is.null(rows[["other"]])) {
    interval_figure(rows) + ggplot2::facet_wrap("panel", scales = "free_x")
  } else {
    titles <- cluster_names(max(rows$cluster, rows$other))
    if (!is.null(rows[["name"]])) {
      titles[c(rows$cluster, rows$other)] <- c(rows$name, rows$other_name)
    }
    rows$value <- rows$estimate
    rows$shade <- rows$estimate / rows$std_error
    rows$star <- ifelse(rows$significant, "*", "")
    pair_figure(rows, titles, "t value", least_full_t) +
      ggplot2::facet_wrap("panel")
  }
}

# The colours reach this far at least, so that mere noise looks pale.
least_full_t <- 5

# Each term with the level that it is compared with, and its stratum.
design_panels <- function(rows) {
  text <- display_names(rows$term)
  against <- !is.na(rows[["reference"]])
  text[against] <- paste(text, "vs", display_names(rows$reference))[against]
  if (!is.null(rows[["stratum"]])) {
    text <- paste0(display_names(rows$stratum), "\n", text)
  }
  factor(text, unique(text))
}

axis_titles <- function(titles) {
  display_names(sub("^cluster_([0-9]+)$", "\\1", titles), 24)
}

# Numbers fit in so many cells across a figure. Four letters of a name take the
# room of one.
most_written_cells <- 10

# The `cells` are one triangle of a matrix of the clusters with these `titles`.
# They show their `value` as a number, and their `shade` as a colour.
pair_figure <- function(cells, titles, legend, least_limit) {
  shown <- sort(unique(c(cells$cluster, cells$other)))
  titles <- stats::setNames(axis_titles(titles), seq_along(titles))
  cells$cluster <- factor(cells$cluster, shown)
  cells$other <- factor(cells$other, rev(shown))
  limit <- max(abs(cells$shade), least_limit, na.rm = TRUE)
  across <- length(shown) * min(length(unique(cells$panel)), 3)
  written <- across + max(nchar(titles)) / 4 <= most_written_cells
  largest <- stats::ave(abs(cells$value), cells$panel, FUN = function(x) {
    max(x, 1e-4, na.rm = TRUE)
  })
  digits <- as.integer(pmax(1 - floor(log10(largest)), 0))
  numbers <- sprintf("%.*f", digits, round(cells$value, digits) + 0)
  cells$text <-
    paste0(ifelse(written & !is.na(cells$value), numbers, ""), cells$star)
  dark <- abs(cells$shade) > 0.6 * limit & !is.na(cells$shade)
  cells$ink <- ifelse(dark, "white", "black")
  ggplot2::ggplot(cells, ggplot2::aes(.data$cluster, .data$other)) +
    ggplot2::geom_tile(ggplot2::aes(fill = .data$shade), colour = "white") +
    ggplot2::geom_text(
      ggplot2::aes(label = .data$text, colour = I(.data$ink)),
      size = if (written) 2.6 else 4
    ) +
    ggplot2::scale_fill_gradientn(
      legend,
      colours = grDevices::hcl.colors(11, "Blue-Red 3"),
      limits = c(-limit, limit), na.value = "grey70"
    ) +
    ggplot2::scale_x_discrete(
      "Cluster",
      labels = titles, guide = ggplot2::guide_axis(
        angle = if (max(nchar(titles)) > 3) 45 else 0, check.overlap = TRUE
      )
    ) +
    ggplot2::scale_y_discrete(
      "Cluster",
      labels = titles, guide = ggplot2::guide_axis(check.overlap = TRUE)
    ) +
    ggplot2::coord_equal() +
    ggplot2::theme_minimal() +
    ggplot2::theme(panel.grid = ggplot2::element_blank())
}

interval_figure <- function(rows) {
  titles <- axis_titles(rows[["name"]] %||% rows$cluster)
  titles <- stats::setNames(titles, rows$cluster)[!duplicated(rows$cluster)]
  rows$cluster <- factor(rows$cluster, rev(unique(rows$cluster)))
  rows$fill <- ifelse(rows$significant, "black", "white")
  ggplot2::ggplot(rows, ggplot2::aes(.data$estimate, .data$cluster)) +
    ggplot2::geom_vline(xintercept = 0, colour = "grey60") +
    ggplot2::geom_pointrange(
      ggplot2::aes(
        xmin = .data$conf_low, xmax = .data$conf_high, fill = I(.data$fill)
      ),
      shape = 21, na.rm = TRUE
    ) +
    ggplot2::scale_y_discrete("Cluster", labels = titles) +
    ggplot2::labs(x = "Estimate, with its 95% interval") +
    ggplot2::theme_bw()
}
