#' Reverse the direction of clusters
#'
#' The data do not say which end of a cluster is the high one. A fit takes the
#' end that its strongest members share, so a scale that you call
#' "Adventurousness" may score the timid highest. `flip_clusters()` turns it
#' round.
#'
#' The loadings, scores, scoring keys and correlations with other clusters all
#' change sign, and so do the tests that you make afterwards. The members, the
#' reliabilities and the p-values stay the same. Only the level that `fit` shows
#' is changed. Flipping twice gives the first fit back.
#'
#' @param fit A `covclust_fit` of variables.
#' @param clusters The numbers or the names of the clusters. A member's name
#'   stands for its cluster.
#' @return The fit.
#' @examples
#' fit <- covclust(mtcars)
#' scoring_keys(fit)
#' scoring_keys(flip_clusters(fit, "mpg"))
#' @concept reverse scoring
#' @concept findings
#' @export
flip_clusters <- function(fit, clusters) {
  check_has_variables(fit, "Flipping")
  check_has_clusters(fit)
  if (missing(clusters)) abort("argument", "`clusters` is missing.")
  clusters <- find_clusters(fit, clusters)
  signs <- replace(rep(1, fit$k), clusters, -1)
  own <- c(1, signs)[fit$labels + 1]
  fit$strength <- fit$strength * own
  fit$loadings <- fit$loadings *
    if (is.matrix(fit$loadings)) rep(signs, each = length(own)) else own
  pairs <- function() tcrossprod(signs)
  for (name in c("factor_covariance", "factor_precision")) {
    if (!is.null(fit[[name]])) fit[[name]] <- fit[[name]] * pairs()
  }
  between <- fit[["block_covariance"]]$between
  if (!is.null(between)) {
    fit$block_covariance$between <- between * pairs()[lower.tri(pairs())]
  }
  for (k in if (!is.null(fit[["directions"]])) clusters) {
    fit$directions[[k]][] <- rev(fit$directions[[k]])
  }
  fit
}
