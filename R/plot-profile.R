# A cluster's profile: its members by the samples, with the score and traits.

# For each of the `clusters`, its `n` strongest members that the data have.
# Those that rise come first.
profile_members <- function(fit, scored, n, clusters = seq_len(fit$k)) {
  lapply(unname(ranked_members(fit))[clusters], function(members) {
    members <- utils::head(members[names(members) %in% scored$members], n)
    members[order(members < 0)]
  })
}

# Orders the samples by the `traits` and the `score`, and averages neighbours
# into about `most` columns of at `least` so many. Gives the columns' `values`,
# `score`, `traits` and `sizes`.
new_profile <- function(values, score, traits, most = max_heatmap_cells,
                        least = 1) {
  groups <- lapply(traits, trait_groups)
  cut <- vapply(traits, function(x) length(unique(x)), 1L) > max_score_groups
  keys <- unname(c(groups, traits[cut], list(score)))
  order <- do.call(base::order, keys)
  group <- combinations(lapply(groups, `[`, order), length(order))
  sizes <- tabulate(group)
  room <- if (sum(sizes) > most * least) max(most %/% length(sizes), 1) else Inf
  widths <- pmin(sizes %/% least, room)
  column <- (cumsum(widths) - widths)[group] +
    ceiling(sequence(sizes) * widths[group] / sizes[group])
  kept <- widths[group] > 0
  order <- order[kept]
  column <- column[kept]
  first <- order[!duplicated(column)]
  list(
    values = group_means(values[order, , drop = FALSE], column),
    score = c(group_means(cbind(score[order]), column)),
    traits = lapply(groups, `[`, first), sizes = tabulate(column),
    samples = if (!anyDuplicated(column)) names(score)[first]
  )
}

# The runs of equal levels along the columns.
level_runs <- function(groups) {
  runs <- rle(as.integer(groups))
  ends <- cumsum(runs$lengths)
  data.frame(level = runs$values, from = ends - runs$lengths, to = ends)
}

# Members are the rows below 0, and the traits and the score lie above it.
profile_figure <- function(profile, fit, cluster) {
  values <- profile$values
  if (ncol(values) == 0) {
    abort("names", "`data` has no member of cluster ", cluster, ".")
  }
  cells <- data.frame(
    variable = colnames(values)[col(values)], row = c(col(values)),
    column = c(row(values)), value = c(values)
  )
  cells$sample <- profile$samples[cells$column]
  step <- max(ncol(values), 12) / 25
  traits <- step * (seq_along(profile$traits) - 0.2)
  track <- score_track(profile$score, step * (length(traits) + 0.8), 4 * step)
  names <- folded(
    shown_names(fit, colnames(values)), 24, if (ncol(values) > 12) 1 else 2
  )
  size <- length(ranked_members(fit)[[cluster]])
  ggplot2::ggplot(with_names(cells, fit)) +
    ggplot2::geom_raster(
      ggplot2::aes(.data$column - 0.5, 0.5 - .data$row, fill = .data$value)
    ) +
    ggplot2::geom_rect(
      ggplot2::aes(
        xmin = .data$column - 1, xmax = .data$column, ymin = .data$zero,
        ymax = .data$end
      ),
      track$bars,
      fill = "grey30", na.rm = TRUE
    ) +
    trait_bars(profile$traits, traits, step) +
    diverging_fill("z score", colour_scale(values, TRUE)$range[2]) +
    ggplot2::scale_y_continuous(
      NULL,
      breaks = c(0.5 - seq_along(names), traits, track$breaks),
      labels = c(names, display_names(names(profile$traits), 20), track$labels),
      expand = ggplot2::expansion(c(0, 0.01)),
      guide = ggplot2::guide_axis(check.overlap = length(names) > 60)
    ) +
    ggplot2::labs(
      title = folded(cluster_heading(fit, cluster), 50),
      caption = profile_caption(ncol(values), size, profile$sizes)
    ) +
    figure_theme(
      panel.border = ggplot2::element_blank(),
      axis.ticks = ggplot2::element_blank(),
      axis.text.y = ggplot2::element_text(size = 6.5)
    )
}

profile_caption <- function(shown, size, sizes) {
  paste0(
    if (shown < size) paste("The", shown, "strongest of "),
    count_of(size, "member"), ", in ", count_of(sum(sizes), "sample"), ".",
    if (any(sizes > 1)) {
      paste0(
        "\nA column is the mean of ",
        paste(unique(big_number(range(sizes))), collapse = " to "), " samples."
      )
    }
  )
}

# The score as `bars` within this `height`, with the `breaks` and `labels` of
# its own axis.
score_track <- function(score, bottom, height) {
  ends <- range(score, 0, finite = TRUE)
  place <- function(x) bottom + height * (x - ends[1]) / max(diff(ends), 1e-300)
  list(
    bars = data.frame(
      column = seq_along(score), score, zero = place(0), end = place(score)
    ),
    breaks = bottom + height * c(0.08, 0.5, 0.92),
    labels = c(
      format(signif(ends[1] + 0.08 * diff(ends), 2)), "Score",
      format(signif(ends[1] + 0.92 * diff(ends), 2))
    )
  )
}

# The later traits differ in hue, and their levels in lightness.
trait_palettes <- c("Purples 3", "Greens 3", "Grays")

# A bar for each trait, at these `heights`. The first has its levels on the
# axis, and the others have a legend.
trait_bars <- function(traits, heights, step) {
  if (length(traits) == 0) {
    return(
      ggplot2::scale_x_continuous("Samples, by score", NULL, expand = c(0, 0))
    )
  }
  titles <- display_names(names(traits), 20)
  counts <- vapply(traits, nlevels, 1L)
  colours <- c(cluster_colours(seq_len(counts[1])), unlist(Map(
    function(count, name) rev(grDevices::hcl.colors(count + 1, name))[-1],
    counts[-1], trait_palettes[seq_along(counts[-1])]
  )))
  runs <- lapply(unname(traits), level_runs)
  bars <- do.call(rbind, Map(
    cbind, runs,
    y = heights, before = unname(cumsum(counts) - counts)
  ))
  bars$key <- factor(bars$before + bars$level, seq_along(colours))
  levels <- lapply(unname(traits), \(x) display_names(levels(x), 20))
  labels <- paste0(rep(titles, counts), ": ", unlist(levels))
  keyed <- seq_along(colours)[-seq_len(counts[1])]
  first <- runs[[1]]
  list(
    ggplot2::geom_rect(
      ggplot2::aes(
        xmin = .data$from, xmax = .data$to, ymin = .data$y - 0.45 * step,
        ymax = .data$y + 0.45 * step, colour = .data$key,
        fill = ggplot2::after_scale(.data$colour)
      ),
      bars,
      linewidth = 0.05,
      show.legend = c(colour = length(keyed) > 0, fill = FALSE)
    ),
    ggplot2::geom_vline(
      xintercept = first$from[-1], colour = "white", linewidth = 0.5
    ),
    ggplot2::scale_colour_manual(
      NULL,
      values = stats::setNames(colours, seq_along(colours)),
      breaks = as.character(keyed), labels = labels[keyed]
    ),
    ggplot2::scale_x_continuous(
      titles[1],
      breaks = (first$from + first$to) / 2, labels = levels[[1]][first$level],
      expand = c(0, 0), guide = turned_axis(levels[[1]], 30)
    )
  )
}
