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

# The clusters in the order of their `ranks`, with the unassigned last. Those
# are squeezed if they are many. Each block has its `size`.
stack_blocks <- function(labels, ranks) {
  present <- sort(unique(labels[labels > 0]))
  places <- c(Inf, ranks)[match(labels, c(0, present))]
  blocks <- cluster_spans(labels[order(places, labels)])
  blocks$size <- tabulate(match(labels, blocks$label))
  heights <- blocks$size
  if (length(present) > 0) {
    room <- sum(labels > 0) * unassigned_share / (1 - unassigned_share)
    heights[blocks$label == 0] <- min(sum(labels == 0), room)
  }
  blocks$to <- cumsum(heights) / sum(heights)
  blocks$from <- blocks$to - heights / sum(heights)
  blocks
}

block_half_width <- 0.09

draw_blocks <- function(blocks, x) {
  height <- blocks$to - blocks$from
  graphics::rect(
    x - block_half_width, blocks$from, x + block_half_width, blocks$to,
    col = blocks$colour,
    border = ifelse(height > 0.01, "white", NA)
  )
  fits <- height > 1.3 * abs(graphics::strheight("0", cex = 0.7))
  none <- sprintf("none\n%.0f%%", 100 * blocks$size / sum(blocks$size))
  graphics::text(
    x, (blocks$from + blocks$to) / 2,
    ifelse(fits, ifelse(blocks$label > 0, blocks$label, none), ""),
    cex = 0.7, col = ink_on(blocks$colour)
  )
}

# Returns how many variables go from each cluster to each of the next level.
draw_bands <- function(labels, blocks, x) {
  place <- function(side) match(labels[[side]], blocks[[side]]$label)
  cells <- cross_counts(place(1), place(2))
  # The top and the bottom of each band at one side.
  ends <- function(blocks, own, other) {
    widths <- cells$count * ((blocks$to - blocks$from) / blocks$size)[own]
    order <- order(own, other)
    bottoms <- replace(widths, order, cumsum(widths[order]))
    cbind(bottoms - widths, bottoms)
  }
  left <- ends(blocks[[1]], cells$a, cells$b)
  right <- ends(blocks[[2]], cells$b, cells$a)
  steps <- seq(0, 1, length.out = 15)
  along <- x[1] + block_half_width + steps * (1 - 2 * block_half_width)
  edge <- function(j, steps) {
    outer((1 - cos(pi * steps)) / 2, right[, j] - left[, j]) +
      rep(left[, j], each = length(steps))
  }
  from <- blocks[[1]]$label[cells$a]
  to <- blocks[[2]]$label[cells$b]
  graphics::polygon(
    rep(c(along, rev(along), NA), length(from)),
    rbind(edge(1, steps), edge(2, rev(steps)), NA),
    col = grDevices::adjustcolor(
      ifelse(to > 0, blocks[[1]]$colour[cells$a], cluster_colours(0)), 0.4
    ),
    border = NA
  )
  flows <- data.frame(from, to, variables = cells$count)[order(from, to), ]
  `rownames<-`(flows, NULL)
}
