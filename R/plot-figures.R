# What the figures of ggplot2 share. Their text is sized for a journal's column.

# ggplot2 supplies this while it evaluates an aesthetic.
.data <- NULL

# The plot() method of a result that has an autoplot().
draw_figure <- function(x, main, ...) {
  check_installed("ggplot2", "This plot")
  figure <- ggplot2::autoplot(x, ...)
  if (!is.null(main)) figure <- figure + ggplot2::labs(title = main)
  print(figure)
  invisible(figure)
}

figure_theme <- function(...) {
  ggplot2::theme_bw(9) +
    ggplot2::theme(
      panel.grid = ggplot2::element_blank(),
      axis.text = ggplot2::element_text(colour = "grey10"),
      strip.background = ggplot2::element_blank(), strip.clip = "off",
      strip.text = ggplot2::element_text(size = 6.5),
      plot.title = ggplot2::element_text(size = ggplot2::rel(1), face = "bold"),
      plot.title.position = "plot", plot.caption.position = "plot",
      plot.caption = ggplot2::element_text(hjust = 0, colour = "grey30"),
      legend.key.size = ggplot2::unit(3.5, "mm"),
      legend.title = ggplot2::element_text(size = ggplot2::rel(0.85)),
      legend.margin = ggplot2::margin(),
      legend.box.spacing = ggplot2::unit(2, "mm")
    ) +
    ggplot2::theme(...)
}

diverging_fill <- function(legend, limit) {
  ggplot2::scale_fill_gradientn(
    legend,
    colours = grDevices::hcl.colors(11, "Blue-Red 3"),
    limits = c(-limit, limit), na.value = "grey70",
    oob = function(x, range) pmin(pmax(x, range[1]), range[2]),
    guide = ggplot2::guide_colourbar(order = 1)
  )
}

# Labels of an x axis, upright if they are few and short.
turned_axis <- function(labels, room = 24) {
  upright <- max(nchar(labels), 0) * length(labels) <= room ||
    max(nchar(labels)) <= 2
  ggplot2::guide_axis(angle = if (!upright) 90, check.overlap = TRUE)
}

# Users' text on at most so many `lines` of this `width`.
folded <- function(text, width, lines = 2) {
  vapply(display_names(text, Inf), function(x) {
    parts <- strwrap(x, width + 1)
    kept <- utils::head(parts, lines - 1)
    rest <- paste(parts[seq_along(parts) >= lines], collapse = " ")
    parts <- c(kept, if (nzchar(rest)) rest)
    long <- nchar(parts, "width") > width
    parts[long] <- paste0(strtrim(parts[long], width - 3), "...")
    paste(parts, collapse = "\n")
  }, "", USE.NAMES = FALSE)
}

# What to call each of the `clusters` of a result, which may have their `names`.
result_titles <- function(clusters, names, width = 24) {
  titles <- as.character(clusters)
  named <- !is.na(names) & names != paste0("cluster_", clusters)
  titles[named] <- display_names(names[named], width)
  stats::setNames(titles, clusters)[!duplicated(clusters)]
}

# Numbers fit in so many cells across a figure. Four letters of a name take the
# room of one.
most_written_cells <- 10

# A heatmap of the `cells`, by the factors that are named in `axes`. They show
# their `value` as a number and their `shade` as a colour, and may have a
# `star`. The `titles` are the labels of the two axes.
tile_figure <- function(cells, axes, titles, legend, limit, digits) {
  across <- nlevels(cells[[axes[1]]]) * min(max(nlevels(cells$panel), 1), 3)
  # The limit is for numbers of five characters.
  across <- across * max(digits + 3, 5) / 5
  written <- across + max(nchar(titles[[2]])) / 4 <= most_written_cells
  numbers <- sprintf("%.*f", digits, round(cells$value, digits) + 0)
  cells$text <-
    paste0(ifelse(written & !is.na(cells$value), numbers, ""), cells$star)
  dark <- abs(cells$shade) > 0.6 * limit & !is.na(cells$shade)
  cells$ink <- ifelse(dark, "white", "black")
  ggplot2::ggplot(cells, ggplot2::aes(.data[[axes[1]]], .data[[axes[2]]])) +
    ggplot2::geom_tile(ggplot2::aes(fill = .data$shade), colour = "white") +
    ggplot2::geom_text(
      ggplot2::aes(label = .data$text, colour = I(.data$ink)),
      size = if (written) 2.3 else 3, vjust = if (written) 0.5 else 0.8
    ) +
    diverging_fill(legend, limit) +
    ggplot2::scale_x_discrete(
      labels = titles[[1]], guide = turned_axis(titles[[1]]), expand = c(0, 0)
    ) +
    ggplot2::scale_y_discrete(
      "Cluster",
      labels = titles[[2]], guide = ggplot2::guide_axis(check.overlap = TRUE),
      expand = c(0, 0)
    ) +
    figure_theme(
      panel.border = ggplot2::element_blank(),
      axis.ticks = ggplot2::element_blank(),
      axis.text = ggplot2::element_text(size = 6.5)
    )
}

# The `cells` are one triangle of a matrix of the clusters with these `titles`.
pair_figure <- function(cells, titles, legend, least_limit) {
  shown <- sort(unique(c(cells$cluster, cells$other)))
  cells$cluster <- factor(cells$cluster, shown)
  cells$other <- factor(cells$other, rev(shown))
  largest <- stats::ave(abs(cells$value), cells$panel, FUN = function(x) {
    max(x, 1e-4, na.rm = TRUE)
  })
  tile_figure(
    cells, c("cluster", "other"), list(titles, titles), legend,
    max(abs(cells$shade), least_limit, na.rm = TRUE),
    as.integer(pmax(1 - floor(log10(largest)), 0))
  ) +
    ggplot2::labs(x = "Cluster") +
    ggplot2::coord_equal()
}

# The normal score that has this two-sided p-value.
normal_score <- function(p) -stats::qnorm(pmax(p, 1e-300) / 2)

is_significant <- function(rows) {
  rows$p_adjusted < 0.05 & !is.na(rows$p_adjusted)
}
