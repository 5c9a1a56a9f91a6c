# The error in the clusters' scores, as the data of an outcome show it. Another
# cohort may be noisier than the fit's, and a unit's replicates share some of
# their noise, so the fit's own figures would not do.

# As score_samples(), by Bartlett's weights. Adds a function of some of the
# samples, and of any units whose means are modelled, that gives the `errors`.
precise_scores <- function(later) {
  fit <- replace(later$fit, "by_precision", TRUE)
  scored <- score_samples(later, fit)
  c(scored, list(errors = function(places, units = NULL) {
    suppressMessages(score_errors(later, fit, scored, places, units))
  }))
}

# The `covariance` of the errors, and each row's own estimate of their
# `variances`. A member's noise is what its cluster's score leaves of it, with
# an allowance for its own part in that score.
score_errors <- function(later, fit, scored, places, units) {
  by_row <- function(x) if (is.null(units)) x else unit_means(x, units)
  scores <- scored$scores[places, , drop = FALSE]
  scores[is.na(scores)] <- 0
  weights <- as.matrix(score_weights(fit, scored$members))
  members <- match(scored$members, names(fit$labels))
  noise <- pmax(noise_shares(fit)[members], least_noise_share)
  loadings <- noise * weights
  loadings <- loadings %*% pseudo_inverse(crossprod(weights, loadings))
  free <- 1 - rowSums(loadings * weights)
  errors <- list(covariance = 0, variances = 0)
  size <- max(values_per_batch %/% length(places), 1)
  for (some in split(seq_along(members), (seq_along(members) - 1) %/% size)) {
    names <- scored$members[some]
    values <- variable_values(later, names, scored$table$rows[places])
    values <- values[, match(names, colnames(values)), drop = FALSE]
    fitted <- tcrossprod(scores, loadings[some, , drop = FALSE])
    left <- center_columns(by_row(fill_gaps(values - fitted)))
    seen <- pmax(colMeans(!is.na(values)), 1e-8)
    factors <- ifelse(free[some] > 1e-8, 1 / (free[some] * seen), 0)
    squares <- scale_columns(left^2, factors)
    own <- weights[some, , drop = FALSE]
    errors$variances <- errors$variances + squares %*% own^2
    errors$covariance <- errors$covariance +
      crossprod(own, own * colSums(squares) / (nrow(squares) - 1))
  }
  errors
}
