# Lets code that is written for one clustering serve the modes of an array.

# One mode as a fit in itself, for the methods that all fits share.
mode_view <- function(fit, mode) {
  modes <- names(check_fit(fit)$modes)
  mode <- choose_dimension(mode %||% 1, modes, length(modes), "mode")
  overlap <- if (!is.null(fit$modes[[mode]]$loadings)) "covclust_overlap"
  structure(
    c(fit$modes[[mode]], list(
      name = modes[mode], index = mode, aliases = fit[["aliases"]][[mode]]
    )),
    class = c(overlap, "covclust_fit")
  )
}

mode_views <- function(fit, modes = NULL) {
  views <- lapply(modes %||% seq_along(fit$modes), mode_view, fit = fit)
  stats::setNames(views, vapply(views, `[[`, "", "name"))
}

# The fit itself, or one mode of an array's.
one_clustering <- function(fit, mode) {
  if (inherits(check_fit(fit), "covclust_array")) {
    return(mode_view(fit, mode))
  }
  if (!is.null(mode)) {
    abort("argument", "`mode` applies to fits from `cod_array()`.")
  }
  fit
}

# A table for each mode, stacked with a column `mode`; for other fits, just the
# table.
by_mode <- function(fit, table) {
  if (!inherits(check_fit(fit), "covclust_array")) {
    return(with_names(table(fit), fit))
  }
  views <- unname(mode_views(fit))
  any_has <- function(name) any(lengths(lapply(views, `[[`, name)) > 0)
  tables <- lapply(views, function(view) {
    if (any_has("cluster_names")) view$cluster_names <- cluster_titles(view)
    if (any_has("aliases") && is.null(view[["aliases"]])) {
      view$aliases <- rep(NA_character_, length(view$labels))
    }
    rows <- with_names(table(view), view)
    cbind(mode = rep(view$name, nrow(rows)), rows)
  })
  do.call(rbind, tables)
}
