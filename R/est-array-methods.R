#' Methods for fits of arrays
#'
#' A [cod_array()] fit has clusters along each mode, so its methods take a
#' `mode`.
#'
#' @param fit,object,x A fit from [cod_array()].
#' @param mode A whole number or a string: which mode. `plot()` takes several,
#'   and shows all by default.
#' @param layer A string: the `"covariance"` clusters, or the `"mean"` clusters
#'   of a nested fit.
#' @param newdata,data Observations in any form that [cod_array()] takes, or a
#'   single one. Modes and entries are matched by name where they have names.
#'   Given `data`, the heatmap shows observed correlations, not the model's.
#' @param along As for [cod_array()]; by default as in the fit.
#' @param type A string, as for [plot.covclust_variables()].
#' @param main `NULL`, or a string to replace the titles.
#' @param na `NULL`, or a string as in [cod_array()].
#' @inheritParams predict.covclust_variables
#' @return
#' * `cluster_labels()` and `cluster_sets()`: as in [covclust_fit].
#' * `coef()`: the mode's entries x clusters matrix of 0-1 memberships, or of
#'   loadings if they are free or the clusters overlap.
#' * `fitted()`: the mode's covariance matrix under the model, averaged over the
#'   entries of the other modes.
#' * `predict()`: an array with a dimension for each mode's clusters and a last
#'   one for the observations. It estimates each observation's latent array
#'   \eqn{Z} by the block means of its centred cells, or by least squares if a
#'   mode has loadings.
#' * `plot()`: invisibly, a list of what was drawn for each mode.
#' @family ways to read a fit
#' @examples
#' set.seed(1)
#' data <- simulate_array(n = 40, design = "small")
#' fit <- cod_array(data$x)
#' cluster_sets(fit, mode = 2)
#' predict(fit, data$x)[, , 1]
#' plot(fit, type = "tree", mode = 1)
#' @name cod_array-methods
#' @export
cluster_labels.covclust_array <- function(
  fit, mode = 1,
  layer = c("covariance", "mean"), ...
) {
  check_dots_empty(...)
  view <- mode_view(fit, mode)
  if (check_choice(layer) == "covariance") {
    return(view$labels)
  }
  view$mean_labels %||%
    abort("unsupported", "Only a fit with `nested = TRUE` has mean clusters.")
}

#' @rdname cod_array-methods
#' @export
cluster_sets.covclust_array <- function(
  fit, mode = 1,
  layer = c("covariance", "mean"), ...
) {
  labels <- cluster_labels(fit, mode, layer, ...)
  if (check_choice(layer) == "covariance") {
    return(cluster_sets(mode_view(fit, mode)))
  }
  split_by_cluster(names(labels), labels)
}

#' @rdname cod_array-methods
#' @export
coef.covclust_array <- function(object, mode = 1, ...) {
  labels <- cluster_labels(object, mode, ...)
  view <- mode_view(object, mode)
  loadings <- membership_matrix(labels, rep(1, length(labels)))
  dimnames(loadings) <- list(names(labels), cluster_names(max(labels)))
  if (!identical(labels, view$labels)) {
    return(loadings)
  }
  titled(view$loadings %||% loadings, view)
}

#' @rdname cod_array-methods
#' @export
fitted.covclust_array <- function(object, mode = 1, ...) {
  check_dots_empty(...)
  view <- mode_view(object, mode)
  if (is.null(view$block_covariance)) {
    abort(
      "unsupported", "With over ", max_stored_clusters, " clusters a fit does ",
      "not keep the covariances between them. `plot(fit, data)` shows the ",
      "observed ones."
    )
  }
  s <- if (is.null(view$loadings)) {
    expand_blocks(view$block_covariance, view$labels)
  } else {
    view$loadings %*% tcrossprod(view$block_covariance, view$loadings)
  }
  diag(s) <- view$variance
  structure(s, dimnames = list(names(view$labels), names(view$labels)))
}

#' @rdname cod_array-methods
#' @export
predict.covclust_array <- function(
  object, newdata, ..., along = NULL,
  na = NULL
) {
  check_dots_empty(...)
  check_fit(object)
  scores <- score_samples(read_later(object, newdata, "newdata"))$scores
  array(
    t(scores), unname(c(object$k, nrow(scores))),
    c(
      lapply(mode_views(object), cluster_titles),
      list(observation = rownames(scores))
    )
  )
}

#' @export
score_block.covclust_array <- function(fit, block, runtime) {
  if (any(lengths(lapply(fit$modes, `[[`, "loadings")) > 0)) {
    return(overlap_scores(fit, block, runtime))
  }
  blocks <- cell_blocks(lapply(fit$modes, `[[`, "labels"))[block$variables]
  weights <- sparse_membership(
    blocks, 1 / tabulate(blocks)[blocks], prod(fit$k)
  )
  combine_variables(block$standardized, weights, runtime)
}

#' @export
summary.covclust_array <- function(object, ...) {
  settings <- object$settings
  views <- mode_views(object)
  shape <- vapply(views, function(view) length(view$labels), numeric(1))
  modes <- lapply(views, function(view) {
    list(
      headline = paste0(
        display_names(view$name), ": ", count_of(view$k, "cluster"), " of ",
        count_of(length(view$labels), "level"),
        if (settings$nested) {
          paste(", within", count_of(max(view$mean_labels), "mean cluster"))
        },
        if (!is.null(view$loadings) && settings$overlap) {
          paste(",", sum(rowSums(view$loadings != 0) > 1), "of them in several")
        } else if (!is.null(view$loadings)) {
          ", each with a loading of its own"
        },
        "."
      ),
      clusters = with_names(cluster_table(view), view),
      unassigned = unassigned(view), tuning = view$tuning,
      shown_unassigned = first_unassigned(view)
    )
  })
  structure(
    list(
      headline = paste0(
        "cod_array(): ", paste(object$k, collapse = " x "), " clusters in ",
        count_of(object$n, "observation"), " of size ",
        paste(shape, collapse = " x "), "."
      ),
      model = if (settings$method == "refined") {
        "By the refined method (this package's own)."
      } else {
        paste0(
          "By the published method, with ", sub("_", "-", settings$weights),
          " weights."
        )
      },
      modes = modes, notes = object$notes, levels = describe_levels(object)
    ),
    class = "covclust_summary"
  )
}
