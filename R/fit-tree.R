# The tree of a fit's clusters.

#' The correlations between the clusters
#'
#' Gives the correlations of the clusters' *factors*, the hidden quantities that
#' their members share. They are free of the members' noise, and so are larger
#' in size than the correlations of the scores from `predict()`.
#'
#' @inheritParams hub_variables
#' @param fit A `covclust_fit` of variables or of an array.
#' @return A clusters x clusters matrix, named by cluster.
#' @examples
#' round(cluster_correlations(covclust(as_covariance(Harman74.cor))), 2)
#' @concept findings
#' @export
cluster_correlations <- function(fit, ..., mode = NULL) {
  check_dots_empty(...)
  check_has_samples(fit, "Correlations are taken over samples")
  view <- one_clustering(fit, mode)
  links <- factor_links(view) %||% abort(
    "unsupported", "With over ", max_stored_clusters, " clusters a fit does ",
    "not keep the correlations between them."
  )
  diag(links) <- 1
  structure(links, dimnames = rep(list(cluster_titles(view)), 2))
}

# The same without names, or NULL if the fit has none.
factor_links <- function(fit) {
  s <- fit[["factor_covariance"]]
  if (is.matrix(fit[["block_covariance"]])) s <- fit$block_covariance
  if (inherits(fit, "covclust_blocks") &&
    !is.null(fit$block_covariance$between)) {
    s <- factor_covariance(fit)
  }
  if (!is.null(s)) {
    sd <- sqrt(pmax(diag(s), .Machine$double.xmin))
    pmin(pmax(s / sd / rep(sd, each = length(sd)), -1), 1)
  }
}

# NULL without two clusters and their correlations. The sign of a factor is
# arbitrary where its loadings may be negative.
cluster_tree <- function(fit, clusters = seq_len(fit$k)) {
  links <- factor_links(fit)[clusters, clusters, drop = FALSE]
  if (NROW(links) < 2) {
    return(NULL)
  }
  signed <- fit$settings$signed %||% !inherits(fit, "covclust_blocks")
  tree <- build_tree(
    stats::as.dist(1 - if (signed) abs(links) else links), "average",
    new_runtime(progress = FALSE),
    if (signed) "1 - |correlation|" else "1 - correlation"
  )
  tree$labels <- cluster_titles(fit)[clusters]
  tree
}

# The tree of the variables if the fit was cut from one, and for the factor
# models that of the clusters.
fit_tree <- function(fit, clusters = seq_len(fit$k)) {
  if (!is.null(fit[["tree"]])) {
    return(fit[["tree"]])
  }
  if (is.null(fit[["factor_covariance"]])) abort_no_tree()
  cluster_tree(fit, clusters) %||% abort(
    "unsupported", "A tree needs two clusters, and there are ",
    length(clusters), "."
  )
}

abort_no_tree <- function() {
  abort(
    "unsupported", "This fit has no tree. `cod()` builds one with ",
    "`linkage = \"complete\"` or `\"components\"`, and so do `covclust()`, ",
    "`love()` and `cod_array()`."
  )
}
