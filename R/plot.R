#' Plot a fit of variable clusters
#'
#' @description
#' * `"heatmap"`: the correlations, ordered by cluster and then by strength,
#'   with related clusters side by side. Variables with negative loadings are
#'   reversed, so that each cluster is one block. Above 300 variables,
#'   neighbours are averaged. The colours end at the 99th percentile of the
#'   sizes.
#' * `"loadings"`: each variable's *loading*, which is its correlation with the
#'   hidden quantity that its cluster shares. For [love()], the standardised
#'   loadings on all clusters.
#' * `"overlap"`: for [love()], how many variables each two clusters share.
#' * `"tuning"`: the criterion over the candidates, with the choice marked.
#' * `"tree"`: the tree of [as.hclust()][covclust-tidiers], for fits that have
#'   one.
#' * `"levels"`: how the variables regroup from the broadest level to the
#'   finest; see [cluster_levels()].
#' * `"scores"`: the clusters' scores in `data`, by the levels of a `trait`.
#'   If the samples come in units, a point is one unit's mean, and lines join a
#'   unit's points.
#'
#' Where many variables are unassigned, a sample of them stands for them all.
#' Colours are safe for colour-blind readers, and [par()] is left as found.
#' These plots use base graphics. For a cluster's profile, and for scores by two
#' traits, see [autoplot()][autoplot-fit].
#'
#' @param x A fit from an estimator of variable clusters.
#' @param data `NULL` for the heatmap of the model's correlations, or data as
#'   for [predict()][predict.covclust_variables] to show the observed ones. A
#'   list of subjects gives their mean.
#' @param type A string. See Description.
#' @param trait For the scores: one trait, as in [associate_traits()].
#' @param clusters `NULL`, or the clusters to draw, by number, by name or by a
#'   member. By default the heatmap and the tree of clusters show all, or the 40
#'   largest of more than 50. The scores show the six that differ most by the
#'   trait.
#' @param main `NULL`, or a string to replace the title.
#' @inheritParams predict.covclust_variables
#' @inheritParams associate_traits
#' @return Invisibly, what was drawn: for a heatmap a list of the `values` and
#'   the `order` of the variables, for a tree the tree, for the plots special to
#'   [love()] a matrix, and otherwise a data frame. That of the scores has
#'   every sample, and that of the loadings every variable.
#' @family ways to read a fit
#' @examples
#' fit <- covclust(as_covariance(Harman74.cor))
#' plot(fit)
#' plot(fit, type = "loadings")
#' @export
plot.covclust_variables <- function(
  x, data = NULL,
  type = c(
    "heatmap", "loadings", "tuning", "tree", "overlap", "levels", "scores"
  ),
  ..., main = NULL, adjust = NULL, na = NULL, assay = NULL,
  variables_in = NULL, trait = NULL, clusters = NULL, unit = NULL,
  samples = NULL
) {
  check_dots_empty(...)
  check_fit(x)
  reading <- reading_arguments()
  invisible(switch(check_choice(type),
    heatmap = plot_correlations(x, data, clusters, reading, main),
    loadings = plot_loadings(x, main),
    overlap = plot_overlap(x, main),
    tuning = plot_tuning(x, main),
    tree = plot_fit_tree(x, clusters, main),
    levels = plot_levels(x, main),
    scores = plot_scores(x, data, trait, clusters, reading, main)
  ))
}

# Sets the margins, in lines, and restores all that a plot changes when the
# calling function ends. The layout of several figures is left running.
local_margins <- function(margins, frame = parent.frame()) {
  restore_on_exit(c("mar", "xlog", "ylog", "usr", "xaxp", "yaxp"), frame)
  graphics::par(mar = margins)
}

# Lays out `count` panels, unless the user has a layout of their own.
local_panels <- function(count, frame = parent.frame()) {
  if (count > 1 && all(graphics::par("mfrow") == 1)) {
    restore_on_exit(c("mfrow", "cex", "mex", "mar"), frame)
    shape <- if (count <= 3) c(count, 1) else grDevices::n2mfrow(count)
    graphics::par(mfrow = rev(shape))
  }
}

restore_on_exit <- function(parameters, frame) {
  restore <- as.call(list(graphics::par, graphics::par(parameters)))
  do.call(on.exit, list(restore, add = TRUE, after = FALSE), envir = frame)
}

# Okabe and Ito's colours, which colour-blind readers can tell apart.
cluster_palette <- function() {
  unname(grDevices::palette.colors(8, "Okabe-Ito")[c(6, 2, 4, 8, 3, 7, 5)])
}

# Those in turn, and grey for label 0.
cluster_colours <- function(labels) {
  colours <- cluster_palette()[(labels - 1) %% 7 + 1]
  unname(ifelse(labels == 0, "grey80", colours))
}

# The same for labels that stand in a row. A cluster that would have the colour
# of the one before it takes another.
run_colours <- function(ordered_labels) {
  runs <- rle(unname(as.vector(ordered_labels)))
  colours <- cluster_colours(runs$values)
  for (i in seq_along(colours)[-1]) {
    if (colours[i] == colours[i - 1]) {
      colours[i] <- setdiff(cluster_palette(), colours[i + c(-1, 1)])[1]
    }
  }
  rep(colours, runs$lengths)
}

ink_on <- function(colours) {
  ifelse(colours == cluster_colours(1), "white", "black")
}

# The most items whose names fit along an axis.
max_named_items <- 50

# Names for an axis, with the size of text and the margin lines that they need.
axis_names <- function(names, count = length(names), width = 20) {
  if (is.null(names) || count > max_named_items) {
    return(list(text = NULL, cex = 1, lines = 0))
  }
  text <- display_names(names, width)
  cex <- min(0.8, 3.6 * min(graphics::par("fin")) / count)
  longest <- max(graphics::strwidth(text, "inches", cex = cex))
  list(text = text, cex = cex, lines = longest / graphics::par("csi"))
}

# Of more clusters than can be named, so many of the largest are drawn.
max_drawn_clusters <- 40

drawn_clusters <- function(fit, clusters) {
  if (!is.null(clusters)) {
    return(find_clusters(fit, clusters))
  }
  seq_len(if (fit$k > max_named_items) max_drawn_clusters else fit$k)
}

# Says under the title if only some of the clusters are drawn.
note_drawn <- function(drawn, fit) {
  if (length(drawn) < fit$k) {
    draw_note(paste(
      length(drawn), "of", big_number(fit$k),
      "clusters. Choose others with `clusters`."
    ))
  }
}

draw_note <- function(text) graphics::mtext(text, line = 0.1, cex = 0.7)

# With related ones side by side.
arranged_clusters <- function(fit, clusters = seq_len(fit$k)) {
  clusters[cluster_tree(fit, clusters)$order %||% seq_along(clusters)]
}

# The variables `which`, by cluster with the unassigned last, and within
# clusters by falling strength.
display_order <- function(fit, which = seq_along(fit$labels),
                          clusters = seq_len(fit$k)) {
  arranged <- arranged_clusters(fit, clusters)
  which[order(match(fit$labels[which], arranged), -abs(fit$strength[which]))]
}

# Where each run of equal labels starts and ends, as shares of the whole.
cluster_spans <- function(ordered_labels, view = NULL) {
  runs <- rle(unname(ordered_labels))
  ends <- cumsum(runs$lengths) / length(ordered_labels)
  data.frame(
    label = runs$values, from = c(0, ends[-length(ends)]), to = ends,
    caption = display_names(cluster_captions(view, runs$values)),
    colour = run_colours(runs$values)
  )
}
