# Heatmaps of matrices whose rows and columns are ordered by cluster.

# About one cell for every two pixels of a usual figure.
max_heatmap_cells <- 300

# The cell that each of `count` ordered items falls in.
heatmap_cells <- function(count) {
  as.integer(ceiling(seq_len(count) * min(count, max_heatmap_cells) / count))
}

# The share of a picture that the unassigned variables get, if they are many.
unassigned_share <- 0.2

# A sample of the unassigned stands for them all, in a large picture or where
# they would take most of it.
with_few_unassigned <- function(order, labels) {
  alone <- order[labels[order] == 0]
  assigned <- length(order) - length(alone)
  if (assigned == 0 || length(alone) == 0 ||
    length(order) <= max_heatmap_cells && length(alone) <= assigned) {
    return(order)
  }
  room <- floor(assigned * unassigned_share / (1 - unassigned_share))
  setdiff(order, alone[-spread_places(length(alone), max(room, 1))])
}

plot_correlations <- function(fit, data, clusters, reading, main) {
  varying <- match(fit$recipe$variables, names(fit$labels))
  drawn <- drawn_clusters(fit, clusters)
  if (length(drawn) < fit$k) varying <- varying[fit$labels[varying] %in% drawn]
  order <- with_few_unassigned(display_order(fit, varying, drawn), fit$labels)
  cells <- heatmap_cells(length(order))
  signs <- ifelse(fit$strength[order] < 0, -1, 1)
  values <- if (is_cohort_list(with_paths_listed(data))) {
    subject_cell_means(fit, data, reading, order, cells, signs)
  } else if (is.null(data)) {
    cell_means(model_cell_sums(fit, order, cells, signs), tabulate(cells))
  } else {
    sums <- observed_cell_sums(fit, data, reading, order, cells, signs)
    cell_means(sums, tabulate(cells))
  }
  names <- names(fit$labels)[order]
  draw_heatmap(
    values, fit$labels[order], marked_names(shown_names(fit, names), signs),
    main %||% paste(if (is.null(data)) "Model" else "Observed", "correlations"),
    view = fit, drawn = drawn
  )
  list(values = values, order = names)
}

# From sums over the pairs of different variables to means. A cell of one
# variable gets the value `alone` with itself.
cell_means <- function(sums, sizes, alone = 1) {
  pairs <- tcrossprod(sizes) - diag(sizes, length(sizes))
  ifelse(pairs > 0, sums / pairs, alone)
}

model_cell_sums <- function(fit, order, cells, signs) {
  factors <- factor_covariance(fit)
  loadings <- stats::coef(fit)[order, , drop = FALSE]
  loadings <- loadings * signs / model_sd(fit)[order]
  common <- rowSums((loadings %*% factors) * loadings)
  summed <- rowsum(loadings, cells)
  unname(summed %*% factors %*% t(summed)) -
    diag(cluster_totals(common, cells), max(cells))
}

# The mean over a list of data sets.
subject_cell_means <- function(fit, data, reading, order, cells, signs) {
  fit$labels[] <- replace(0L * fit$labels, order, cells)
  found <- map_subjects(
    read_subjects(fit, data, "data", reading), mean_correlations, fit$labels,
    replace(0 * fit$labels, order, signs), max(cells),
    runtime = new_runtime(progress = FALSE)
  )
  values <- unlist(found$values, use.names = FALSE)
  means <- rowMeans(matrix(as.double(values), max(cells)^2), na.rm = TRUE)
  means <- matrix(means, max(cells))
  ifelse(is.na(means), diag(max(cells)), means)
}

# Variables that are constant in these data add nothing.
observed_cell_sums <- function(fit, data, reading, order, cells, signs) {
  runtime <- new_runtime(progress = FALSE)
  wanted <- names(fit$labels)[order]
  table <- later_table(read_later(fit, data, "data", reading))
  input <- correlated_input(table, wanted, runtime)
  places <- match(used_variables(input), wanted)
  membership <- list(labels = cells[places], weights = signs[places])
  sums <- core_cluster_gram(input$samples, membership, runtime)
  sums <- expand_square(sums, seq_len(max(cells)) <= nrow(sums))
  sums - diag(tabulate(cells[places], max(cells)), max(cells))
}

# Draws `values` with cluster bars for the `labels` of the ordered items. The
# diagonal plays no part in the scale. The clusters are those `drawn` of `view`.
draw_heatmap <- function(values, labels, names, main, diverging = TRUE,
                         view = NULL, drawn = NULL, logged = FALSE) {
  names <- axis_names(names)
  local_margins(c(1 + names$lines, 1 + names$lines, 3, 2.5))
  open_heatmap()
  scale <- colour_scale(values[row(values) != col(values)], diverging, logged)
  draw_cells(scale$colour(values), c(0, 1), c(0, 1))
  spans <- cluster_spans(labels, view)
  outlined <- spans[spans$label > 0 & spans$to - spans$from > 0.01, ]
  graphics::rect(
    outlined$from, 1 - outlined$to, outlined$to, 1 - outlined$from,
    border = "grey20", lwd = 0.7
  )
  draw_cluster_bar(spans, 1.01, 1.05)
  if (!is.null(names$text)) {
    at <- (seq_along(labels) - 0.5) / length(labels)
    draw_names(names, -0.01, 1 - at, 0)
    draw_names(names, at, -0.01, 90)
  }
  draw_key(scale)
  graphics::title(main)
  if (!is.null(drawn)) note_drawn(drawn, view)
}

# The cells fill the unit square, with room for a bar above and a key beside it.
open_heatmap <- function(asp = 1) {
  graphics::plot.new()
  graphics::plot.window(
    c(0, 1.1), c(0, 1.05),
    asp = asp, xaxs = "i", yaxs = "i"
  )
}

# Writes `text` in the cells, if it can be read there, and says if it could.
draw_cell_text <- function(text, on_dark, least = 0.4) {
  cex <- min(
    0.8, 0.85 / ncol(text) / max(graphics::strwidth(text)),
    0.7 / nrow(text) / graphics::strheight("0")
  )
  if (cex >= least) {
    graphics::text(
      (col(text) - 0.5) / ncol(text), 1 - (row(text) - 0.5) / nrow(text), text,
      cex = max(cex, 0.4), col = ifelse(on_dark %in% TRUE, "white", "black")
    )
  }
  cex >= least
}

# Colours are stretched to all but the most extreme hundredth of the values.
# The `range` of a `logged` scale is in powers of ten.
colour_scale <- function(values, diverging, logged = FALSE) {
  sizes <- abs(values[is.finite(values) & values != 0])
  ends <-
    if (length(sizes) > 0) stats::quantile(sizes, c(0.01, 0.99)) else c(1, 1)
  range <- max(ends) * c(-diverging, 1)
  # The lightest still differ from none.
  if (logged) range <- log10(unname(ends)) - c(0.5, 0)
  palette <- if (diverging) {
    grDevices::hcl.colors(101, "Blue-Red 3")
  } else {
    grDevices::hcl.colors(101, "Blues 3", rev = TRUE)
  }
  colour <- function(x, as_given = !logged) {
    if (!as_given) x <- log10(pmax(x, 0))
    place <- pmin(pmax((x - range[1]) / diff(range), 0), 1)
    colours <- palette[round(100 * place) + 1]
    matrix(replace(colours, is.na(colours), "grey70"), NROW(x))
  }
  list(range = range, colour = colour, logged = logged)
}

# The first row of `colours` is at the top.
draw_cells <- function(colours, x, y) {
  graphics::rasterImage(
    grDevices::as.raster(colours), x[1], y[1], x[2], y[2],
    interpolate = FALSE
  )
  graphics::rect(x[1], y[1], x[2], y[2], border = "grey60", xpd = NA)
}

draw_names <- function(names, x, y, angle) {
  graphics::text(
    x, y, names$text,
    adj = c(1, 0.5), srt = angle, cex = names$cex, xpd = NA
  )
}

# Clusters are named where there is room, or else numbered.
draw_cluster_bar <- function(spans, bottom, top) {
  graphics::rect(
    spans$from, bottom, spans$to, top,
    col = spans$colour, border = NA, xpd = NA
  )
  room <- spans$to - spans$from
  has_room <- function(text) room > 1.1 * graphics::strwidth(text, cex = 0.7)
  text <- ifelse(has_room(spans$caption), spans$caption, spans$label)
  text[spans$label == 0] <- "none"
  fits <- has_room(text)
  if (any(fits)) {
    graphics::text(
      (spans$from + spans$to)[fits] / 2, (bottom + top) / 2, text[fits],
      cex = 0.7, xpd = NA, col = ink_on(spans$colour[fits])
    )
  }
}

draw_key <- function(scale) {
  steps <- seq(scale$range[2], scale$range[1], length.out = 101)
  draw_cells(scale$colour(steps, TRUE), c(1.04, 1.07), c(0.25, 0.75))
  ticks <- pretty(scale$range, 4)
  if (scale$logged) {
    ticks <- log10(grDevices::axisTicks(scale$range, TRUE, nint = 4))
  }
  ticks <- ticks[ticks >= scale$range[1] & ticks <= scale$range[2]]
  graphics::text(
    1.08, 0.25 + 0.5 * (ticks - scale$range[1]) / diff(scale$range),
    if (scale$logged) sprintf("%g", 10^ticks) else format(ticks, trim = TRUE),
    adj = 0, cex = 0.7, xpd = NA
  )
}
