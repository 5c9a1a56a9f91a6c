# The clusters' scores by the levels of a trait.

# The panels drawn by default, and the most values of a numeric trait that are
# shown as groups.
max_score_panels <- 6
max_score_groups <- 12

plot_scores <- function(fit, data, trait, clusters, reading, main) {
  if (is.null(trait)) {
    abort("argument", "`trait` is needed: the groups to show the scores by.")
  }
  if (fit$k == 0) abort("size", "The fit has no clusters to score.")
  scored <- score_samples(read_later(fit, data, "data", reading))
  frame <- read_one_column(trait, scored$table, "trait")
  values <- frame[[1]]
  grouped <- is_categorical(values) ||
    length(unique(values)) <= max_score_groups
  values <- if (grouped) as_categories(values) else as.double(values)
  known <- if (grouped) !is.na(values) else is.finite(values)
  if (!any(known)) abort("missing", "`trait` is missing for every sample.")
  scores <- scored$scores[known, , drop = FALSE]
  values <- values[known]
  if (is.null(clusters)) clusters <- closest_clusters(scores, values)
  clusters <- check_whole(clusters, highest = fit$k, several = TRUE)
  local_panels(length(clusters))
  names <- if (grouped) axis_names(
    levels(values), min(nlevels(values), max_named_items)
  )
  local_margins(c(if (grouped) 1.5 + names$lines else 4, 4, 2, 1))
  for (k in clusters) {
    name <- display_names(fit[["cluster_names"]][k] %||% paste("Cluster", k))
    title <- paste(c(main, name), collapse = ": ")
    draw_scores(
      scores[, k], values, names, names(frame), cluster_colours(k), title
    )
  }
  data.frame(
    cluster = rep(clusters, each = length(values)),
    trait = rep(values, length(clusters)), score = c(scores[, clusters])
  )
}

# Those of which the trait explains the most.
closest_clusters <- function(scores, values) {
  scores <- scale(replace(scores, is.na(scores), 0))
  scores[is.na(scores)] <- 0
  design <- cbind(1, design_matrix(list2DF(list(values))))
  explained <- colSums(qr.fitted(qr(design), scores)^2)
  sort(utils::head(order(-explained), max_score_panels))
}

draw_scores <- function(scores, values, names, label, colour, title) {
  limits <- range(scores, 0, finite = TRUE)
  if (!is.factor(values)) {
    return(graphics::plot(
      values, scores,
      pch = 16, cex = 0.5, col = colour, ylim = limits, bty = "l", las = 1,
      xlab = display_names(label), ylab = "Score", main = title
    ))
  }
  graphics::boxplot(
    split(scores, values),
    col = grDevices::adjustcolor(colour, 0.6), ylim = limits, xaxt = "n",
    las = 1,
    outcex = 0.4, frame.plot = FALSE, ylab = "Score", main = title
  )
  draw_names(names, seq_len(nlevels(values)), graphics::par("usr")[3], 90)
}
