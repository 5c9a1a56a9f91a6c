# Where the methods of a love() fit differ from those of a partition.

#' @export
cluster_sets.covclust_love <- function(fit, ...) {
  check_dots_empty(...)
  titled(overlapping_sets(fit$loadings), fit)
}

#' @export
coef.covclust_love <- function(object, ...) {
  check_dots_empty(...)
  titled(check_fit(object)$loadings, object)
}

standardized_loadings <- function(fit) {
  standardize_loadings(fit$loadings, fit$factor_covariance, variable_sd(fit))
}

#' @export
ranked_members.covclust_love <- function(fit) {
  ranked_columns(standardized_loadings(fit), fit$loadings)
}

#' @export
cluster_table.covclust_love <- function(fit) {
  table <- NextMethod()
  cbind(table[1:2], pure = unname(lengths(fit$pure)), table[-(1:2)])
}

#' @export
common_covariance.covclust_love <- function(fit, factors) {
  fit$loadings %*% tcrossprod(factors, fit$loadings)
}

# Bartlett's weights.
#' @export
score_weights.covclust_love <- function(fit, members) {
  assigned <- match(members, names(fit$labels))
  loadings <- standardized_loadings(fit)[assigned, , drop = FALSE]
  weighted <- loadings / pmax(noise_shares(fit)[assigned], least_noise_share)
  weights <- weighted %*% pseudo_inverse(crossprod(weighted, loadings))
  unname(scale_columns(weights, factor_sd(fit$factor_covariance)))
}
