# Plots of each mode of an array.

#' @rdname cod_array-methods
#' @export
plot.covclust_array <- function(
  x, data = NULL, type = c("heatmap", "loadings", "tuning", "tree"), ...,
  mode = NULL, along = NULL, na = NULL, main = NULL
) {
  check_dots_empty(...)
  type <- check_choice(type)
  views <- mode_views(x, mode)
  if (type %in% c("tuning", "tree")) {
    views <- Filter(function(view) !is.null(view[[type]]), views)
    if (length(views) == 0) {
      abort("unsupported", "This fit has no ", type, " to show there.")
    }
  }
  reading <- reading_arguments()
  covariance <- if (type == "heatmap") mode_covariances(x, data, reading)
  local_panels(length(views))
  invisible(lapply(views, function(view) {
    title <- main %||% display_names(view$name)
    switch(type,
      heatmap = plot_mode_correlations(view, covariance(view$index), title),
      loadings = plot_loadings(view, title),
      tuning = plot_tuning(view, title, mode_tuning_axes(view)),
      tree = plot_variable_tree(view, title)
    )
  }))
}

mode_tuning_axes <- function(view) {
  score <- c(bic = "BIC", loss = "Held-out loss")
  c(k = "Number of clusters", score[names(score) %in% names(view$tuning)])
}

# A function that gives a mode's covariance over the levels that vary.
mode_covariances <- function(fit, newdata, reading) {
  labels <- lapply(fit$modes, `[[`, "labels")
  if (is.null(newdata)) {
    return(function(mode) {
      inside <- labels[[mode]] > 0
      stats::fitted(fit, mode)[inside, inside, drop = FALSE]
    })
  }
  runtime <- new_runtime(progress = FALSE)
  data <- later_table(read_later(fit, newdata, "data", reading))
  options <- list(na = data$recipe$na, transform = data$recipe$transform)
  data <- learn_cells(data, options, runtime)
  data <- standardize_cells(data, fit$settings$method == "refined", runtime)
  function(mode) naive_covariance(data, mode, labels, runtime)
}

plot_mode_correlations <- function(view, s, main) {
  labels <- view$labels[view$labels > 0]
  sd <- sqrt(pmax(diag(s), .Machine$double.xmin))
  signs <- ifelse(view$strength[view$labels > 0] < 0, -1, 1)
  r <- s / tcrossprod(sd * signs)
  order <- order(match(labels, order_by_likeness(r, labels)))
  r <- r[order, order, drop = FALSE]
  diag(r) <- 0
  cells <- heatmap_cells(length(order))
  values <- unname(
    cell_means(rowsum(t(rowsum(r, cells)), cells), tabulate(cells))
  )
  names <- marked_names(shown_names(view, names(labels)), signs)
  draw_heatmap(values, labels[order], names[order], main, view = view)
  list(values = values, order = names(labels)[order])
}

# Puts like clusters side by side, and otherwise keeps the levels' own order,
# which for times or deciles has a meaning.
order_by_likeness <- function(r, labels) {
  sizes <- tabulate(labels)
  if (length(sizes) < 3 || length(sizes) > max_stored_clusters) {
    return(seq_along(sizes))
  }
  means <- rowsum(t(rowsum(r, labels)), labels) / tcrossprod(sizes)
  tree <- build_tree(
    stats::as.dist(1 - means), "average", new_runtime(progress = FALSE)
  )
  places <- cluster_totals(seq_along(labels), labels) / sizes
  stats::order.dendrogram(
    stats::reorder(stats::as.dendrogram(tree), places, agglo.FUN = mean)
  )
}
