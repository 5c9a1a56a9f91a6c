# How the levels of a fit relate.

# Each level is a column of blocks, one for each cluster, as tall as it is
# large. Bands carry the variables from one level to the next.
plot_levels <- function(fit, main) {
  fits <- lapply(seq_len(level_count(fit)), at_level, fit = fit)
  labels <- lapply(fits, function(x) unname(x$labels))
  blocks <- list(stack_blocks(labels[[1]], order(arranged_clusters(fits[[1]]))))
  for (level in seq_along(fits)[-1]) {
    above <- blocks[[level - 1]]
    places <- above$from[match(labels[[level - 1]], above$label)]
    means <- cluster_totals(places, labels[[level]]) /
      cluster_totals(places * 0 + 1, labels[[level]])
    blocks[[level]] <- stack_blocks(labels[[level]], means)
  }

  local_margins(c(3.5, 1, 3, 1))
  graphics::plot.new()
  graphics::plot.window(c(0.7, length(fits) + 0.3), c(1, 0))
  flows <- lapply(seq_along(fits)[-1], function(level) {
    pair <- level - 1:0
    cbind(level = level - 1L, draw_bands(labels[pair], blocks[pair], pair))
  })
  for (level in seq_along(fits)) draw_blocks(blocks[[level]], level)
  shown <- seq_along(fits) == shown_level(fit)
  graphics::mtext(
    paste0(
      "Level ", seq_along(fits), ifelse(shown, " (shown)", ""), "\n",
      vapply(fits, function(x) count_of(x$k, "cluster"), "")
    ),
    side = 1, line = 1.5, at = seq_along(fits), font = 1 + shown, cex = 0.85
  )
  graphics::title(main %||% "Levels, broad to fine")
  none <- data.frame(level = 0L, from = 0L, to = 0L, variables = 0L)[0, ]
  do.call(rbind, c(list(none), flows))
}

# The clusters in the order of their `ranks`, with the unassigned last.
stack_blocks <- function(labels, ranks) {
  present <- sort(unique(labels[labels > 0]))
  places <- c(Inf, ranks)[match(labels, c(0, present))]
  cluster_spans(labels[order(places, labels)])
}

block_half_width <- 0.09

draw_blocks <- function(blocks, x) {
  height <- blocks$to - blocks$from
  graphics::rect(
    x - block_half_width, blocks$from, x + block_half_width, blocks$to,
    col = cluster_colours(blocks$label),
    border = ifelse(height > 0.01, "white", NA)
  )
  fits <- height > 1.3 * abs(graphics::strheight("0", cex = 0.7))
  graphics::text(
    x, (blocks$from + blocks$to) / 2,
    ifelse(fits, ifelse(blocks$label > 0, blocks$label, "none"), ""),
    cex = 0.7, col = ifelse(blocks$label %% 7 == 1, "white", "black")
  )
}

# Returns how many variables go from each cluster to each of the next level.
draw_bands <- function(labels, blocks, x) {
  place <- function(side) match(labels[[side]], blocks[[side]]$label)
  cells <- cross_counts(place(1), place(2))
  widths <- cells$count / length(labels[[1]])
  tops <- function(order) replace(widths, order, cumsum(widths[order])) - widths
  left <- tops(order(cells$a, cells$b))
  right <- tops(order(cells$b, cells$a))
  steps <- seq(0, 1, length.out = 15)
  along <- x[1] + block_half_width + steps * (1 - 2 * block_half_width)
  edge <- outer((1 - cos(pi * steps)) / 2, right - left) +
    rep(left, each = length(steps))
  lower <- edge[rev(seq_along(steps)), , drop = FALSE] +
    rep(widths, each = length(steps))
  from <- blocks[[1]]$label[cells$a]
  to <- blocks[[2]]$label[cells$b]
  graphics::polygon(
    rep(c(along, rev(along), NA), length(widths)), rbind(edge, lower, NA),
    col = grDevices::adjustcolor(cluster_colours(from * (to > 0)), 0.4),
    border = NA
  )
  flows <- data.frame(from, to, variables = cells$count)[order(from, to), ]
  `rownames<-`(flows, NULL)
}
