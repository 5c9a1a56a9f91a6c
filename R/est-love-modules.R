# Tight modules as clusters of love(). `tight` is their membership.

# The allocation matrix, pure variables and scales for the standardised
# `loadings` of modules.
scale_modules <- function(loadings, job) {
  sd <- job$moments$sd
  own <- strongest_column(loadings) * (rowSums(loadings != 0) == 1)
  estimates <- own_entries(loadings, own)
  errors <- sqrt(pmax(1 - estimates^2, 0.1) / job$moments$degrees)
  scale_columns_by_pure(
    loadings * sd, own, estimates * sd, errors * sd, integer(length(sd))
  )
}

# All modules. A member also joins the module of its closest neighbour outside
# its own, if it loads on that too.
module_model <- function(level, neighbours, settings, job) {
  tight <- level$membership
  labels <- tight$labels
  links <- factor_correlation(job$moments, tight, job$runtime)
  loadings <- membership_matrix(labels, tight$weights)
  second <- second_modules(labels, neighbours)
  rows <- which(second > 0)
  own <- cbind(rows, labels[rows])
  other <- cbind(rows, second[rows])
  with_other <- core_cluster_products(job$moments, tight, job$runtime)[other] /
    cluster_totals(tight$weights^2, labels)[second[rows]]

  # Each member's regression on the two factors.
  link <- links[cbind(labels[rows], second[rows])]
  distinct <- pmax(1 - link^2, 1e-6)
  on_own <- (loadings[own] - link * with_other) / distinct
  on_other <- (with_other - link * loadings[own]) / distinct
  noise <- pmax(1 - on_own * loadings[own] - on_other * with_other, 0.1)
  least <- pmax(
    selection_z * sqrt(noise / distinct / job$moments$degrees),
    settings$min_loading
  )
  both <- pmin(abs(on_own), abs(on_other)) >= least &
    pmax(abs(on_own), abs(on_other)) <= 1
  loadings[own[both, , drop = FALSE]] <- on_own[both]
  loadings[other[both, , drop = FALSE]] <- on_other[both]
  love_model(scale_modules(loadings, job), unname(links), level$fdr)
}

# A neighbour in another module counts if it is this many spreads close, which
# chance gives one pair in two million.
least_second_link <- 5

second_modules <- function(labels, neighbours) {
  candidates <- c(0L, labels)[neighbours$variables + 1]
  own <- labels[col(neighbours$variables)]
  close <- neighbours$closeness > tanh(least_second_link * neighbours$spread)
  places <- rev(which(close & own > 0 & candidates > 0 & candidates != own))
  replace(0L * labels, col(neighbours$variables)[places], candidates[places])
}

# Gives the modules `which` a factor each, for which their members leave the
# others. It is related to the old factors as they were.
with_module_factors <- function(model, tight, which, job) {
  if (length(which) == 0) {
    return(model)
  }
  labels <- match(tight$labels, which, 0L)
  added <- scale_modules(membership_matrix(labels, tight$weights), job)
  # The new factors' regression on the old ones.
  slopes <- crossprod(added$loadings, model$loadings) /
    colSums(added$loadings^2)
  between <- slopes %*% model$covariance
  within <- tcrossprod(between, slopes)
  diag(within) <- pmax(added$scales^2, 1.01 * diag(within))
  old <- ncol(model$loadings)
  joined <- list(
    loadings = cbind(model$loadings * (labels == 0), added$loadings),
    pure = ifelse(
      labels == 0, model$pure, (old + added$pure) * (added$pure > 0)
    ),
    scales = rep(1, old + length(which))
  )
  covariance <- rbind(
    cbind(model$covariance, t(between)), cbind(between, within)
  )
  c(love_model(joined, covariance), model["details"])
}
