# The tree of a fit's clusters.

# The correlations between the clusters' factors, or NULL if the fit has none.
cluster_correlations <- function(fit) {
  s <- fit[["factor_covariance"]]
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
cluster_tree <- function(fit) {
  links <- cluster_correlations(fit)
  if (NROW(links) < 2) {
    return(NULL)
  }
  signed <- fit$settings$signed %||% !inherits(fit, "covclust_blocks")
  tree <- build_tree(
    stats::as.dist(1 - if (signed) abs(links) else links), "average",
    new_runtime(progress = FALSE),
    if (signed) "1 - |correlation|" else "1 - correlation"
  )
  tree$labels <- cluster_names(fit$k)
  tree
}

# The tree of the variables if the fit was cut from one, and for the factor
# models that of the clusters.
fit_tree <- function(fit) {
  if (!is.null(fit[["tree"]])) {
    return(fit[["tree"]])
  }
  if (is.null(fit[["factor_covariance"]])) abort_no_tree()
  cluster_tree(fit) %||% abort(
    "unsupported", "A tree needs two clusters, and this fit has ", fit$k, "."
  )
}

abort_no_tree <- function() {
  abort(
    "unsupported", "This fit has no tree. `cod()` builds one with ",
    "`linkage = \"complete\"` or `\"components\"`, and so do `covclust()`, ",
    "`love()` and `cod_array()`."
  )
}
