# The clusters' scores by traits.

plot_scores <- function(fit, data, trait, clusters, reading, main) {
  if (is.null(trait)) {
    abort("argument", "`trait` is needed: the groups to show the scores by.")
  }
  if (fit$k == 0) abort("size", "The fit has no clusters to score.")
  scored <- score_samples(read_later(fit, data, "data", reading))
  frame <- read_one_column(trait, scored$table, "trait")
  if (length(unique(frame[[1]])) <= max_score_groups) {
    frame[[1]] <- as_categories(frame[[1]])
  }
  shown <- plotted_samples(scored, frame, "trait")
  values <- shown$traits[[1]]
  clusters <-
    find_clusters(fit, clusters %||% closest_clusters(shown, max_score_panels))
  local_panels(length(clusters))
  names <- if (is.factor(values)) {
    axis_names(levels(values), min(nlevels(values), max_named_items))
  }
  local_margins(c(if (is.null(names)) 4 else 1.5 + names$lines, 4, 2, 1))
  points <- unit_points(shown)
  for (k in clusters) {
    title <- c(main, display_names(cluster_heading(fit, k), 30))
    draw_scores(points, k, names, paste(title, collapse = ": "))
  }
  data.frame(
    cluster = rep(clusters, each = length(values)),
    trait = rep(values, length(clusters)), score = c(shown$scores[, clusters])
  )
}

draw_scores <- function(points, k, names, title) {
  scores <- points$scores[, k]
  at <- points$traits[[1]]
  limits <- range(scores, 0, finite = TRUE)
  if (is.factor(at)) {
    graphics::boxplot(
      split(scores, at),
      col = NA, border = "grey30", ylim = limits, xaxt = "n", las = 1,
      outline = FALSE, frame.plot = FALSE, ylab = "Score", main = title
    )
    draw_names(names, seq_len(nlevels(at)), graphics::par("usr")[3], 90)
    at <- as.integer(at) + 0.5 * point_offsets(points)
  } else {
    graphics::plot(
      at, scores,
      type = "n", ylim = limits, bty = "l", las = 1, ylab = "Score",
      xlab = display_names(names(points$traits)), main = title
    )
  }
  lines <- pairing_lines(points)
  for (rows in if (!is.null(lines)) split(order(at), lines[order(at)])) {
    graphics::lines(at[rows], scores[rows], col = "grey70", lwd = 0.7)
  }
  graphics::points(
    at, scores,
    pch = 16, cex = point_size(length(at)) / 1.8,
    col = grDevices::adjustcolor(cluster_colours(k), 0.8)
  )
}

point_size <- function(count) min(max(12 / sqrt(count), 0.3), 1.4)

score_figure <- function(points, fit, clusters) {
  rows <- score_rows(points, fit, clusters)
  first <- points$traits[[1]]
  titles <- display_names(names(points$traits))
  width <- if (length(clusters) > 1) 20 else 45
  headings <-
    stats::setNames(folded(cluster_heading(fit, clusters), width), clusters)
  marks <- if (length(titles) == 1) {
    ggplot2::aes(colour = I(cluster_colours(1)))
  } else if (nlevels(rows$group) %in% seq_along(point_shapes)) {
    ggplot2::aes(colour = .data$group, shape = .data$group)
  } else {
    ggplot2::aes(colour = .data$group)
  }
  ggplot2::ggplot(rows, ggplot2::aes(.data$x, .data$score)) +
    list(
      if (!is.null(rows$line)) {
        ggplot2::geom_line(
          ggplot2::aes(group = .data$line),
          colour = "grey70", linewidth = 0.25, na.rm = TRUE
        )
      },
      ggplot2::geom_point(
        marks,
        size = point_size(length(first)), stroke = 0.3, alpha = 0.85,
        na.rm = TRUE
      ),
      if (!is.null(rows$centre)) {
        ggplot2::geom_boxplot(
          ggplot2::aes(.data$centre, group = .data$centre),
          width = 0.85 * rows$room[1], position = "identity", fill = NA,
          colour = "grey20", linewidth = 0.3, outlier.shape = NA, na.rm = TRUE
        )
      },
      if (is.factor(first)) level_axis(levels(first), length(clusters)),
      if (length(titles) > 1) group_scales(rows$group, titles[2])
    ) +
    ggplot2::facet_wrap(
      "cluster",
      scales = "free_y", labeller = ggplot2::as_labeller(headings)
    ) +
    ggplot2::labs(
      x = titles[1], y = "Score",
      caption = if (!is.null(points$units)) "A point is the mean of one unit."
    ) +
    figure_theme(legend.position = "bottom")
}

# A row for each point and cluster. Groups of the second trait stand side by
# side, each with its `centre` and its `room`. A number has such groups only if
# ten points share each of its values.
score_rows <- function(points, fit, clusters) {
  trait <- points$traits[[1]]
  rows <- data.frame(trait, x = as.double(trait))
  if (length(points$traits) > 1) {
    group <- points$traits[[2]]
    few <- length(unique(group)) <= length(point_shapes)
    rows$group <- if (few) as_categories(group) else group
  }
  values <- sort(unique(rows$x))
  crowded <- length(values) <= min(max_score_groups, nrow(rows) / 10)
  if (is.factor(trait) || crowded) {
    width <- 0.8 * if (length(values) > 1) min(diff(values)) else 1
    rows$room <- width / max(nlevels(rows$group), 1)
    place <- if (is.factor(rows$group)) as.integer(rows$group) else 1
    rows$centre <- rows$x - width / 2 + (place - 0.5) * rows$room
    rows$x <- rows$centre + 0.6 * rows$room * point_offsets(points)
  }
  rows$unit <- points$units
  rows$line <- pairing_lines(points)
  data.frame(
    cluster = factor(rep(clusters, each = nrow(rows)), clusters),
    score = c(points$scores[, clusters]), lapply(rows, rep, length(clusters))
  )
}

level_axis <- function(levels, panels) {
  labels <- display_names(levels, 20)
  ggplot2::scale_x_continuous(
    breaks = seq_along(levels), labels = labels,
    guide = turned_axis(labels, 45 / min(panels, 3))
  )
}

# Shapes repeat the colours, for readers who cannot tell them apart.
point_shapes <- c(16, 17, 15, 18, 1, 2, 0)

group_scales <- function(group, title) {
  if (!nlevels(group) %in% seq_along(point_shapes)) {
    scale <- if (is.factor(group)) {
      ggplot2::scale_colour_viridis_d
    } else {
      ggplot2::scale_colour_viridis_c
    }
    bar <- ggplot2::guide_colourbar(barwidth = 9)
    key <- if (is.factor(group)) "legend" else bar
    return(scale(name = title, end = 0.9, guide = key))
  }
  labels <- display_names(levels(group), 20)
  key <- ggplot2::guide_legend(
    byrow = TRUE, ncol = max(45 %/% (max(nchar(labels)) + 5), 1)
  )
  list(
    ggplot2::scale_colour_manual(
      title,
      values = cluster_colours(seq_along(labels)), labels = labels, guide = key
    ),
    ggplot2::scale_shape_manual(
      title,
      values = point_shapes, labels = labels,
      guide = ggplot2::guide_legend(override.aes = list(size = 1.6))
    )
  )
}
