# Fits of the G-block model, Sigma = A C A' + Gamma.

# With more clusters than this, C nears a p x p matrix and is not kept.
max_stored_clusters <- 500

# `moments` come from block_scale().
new_block_fit <- function(estimator, input, moments, labels, standardized,
                          details, runtime) {
  labels <- order_by_size(labels)
  sizes <- tabulate(labels)
  stored <- length(sizes) <= max_stored_clusters
  # Clusters are numbered by size, so the singletons come last.
  wanted <- if (stored) length(sizes) else sum(sizes > 1)
  means <- block_means(moments, labels * (labels <= wanted), runtime)
  within <- cluster_totals(moments$sd^2, labels)
  within[seq_len(wanted)] <- diag(means)

  variances <- moments$sd^2
  share <- ifelse(variances > 0, within[labels] / variances, 0)
  unit <- moments$unit^2
  fields <- list(
    standardized = standardized,
    loadings = over_variables(rep(1, length(labels)), input),
    strength = over_variables(sqrt(pmin(pmax(share, 0), 1)), input),
    noise_variance = over_variables(unit * (variances - within[labels]), input),
    block_covariance = list(
      within = unit * within,
      between = if (stored) unit * means[lower.tri(means)]
    )
  )
  details$notes <- c(details$notes, no_structure_note(fields, labels, moments))
  class <- c(paste0("covclust_", estimator), "covclust_blocks")
  new_variable_fit(estimator, class, input, labels, fields, details)
}

# Uncorrelated variables all have the same covariances, so the model puts them
# in one cluster. Its mean correlation is then within a few standard errors of
# 0.
no_structure_note <- function(fields, labels, moments) {
  pairs <- choose(length(labels), 2)
  standard_error <- 1 / sqrt(moments$degrees * pairs)
  if (max(labels) == 1 && mean(fields$strength^2) < 4 * standard_error) {
    paste(
      "No clusters were found. The variables show no common correlation, and",
      "this model puts such variables in a single group."
    )
  }
}

new_corrected_fit <- function(estimator, problem, labels, details, runtime) {
  tuning <- details$tuning
  if (!is.null(tuning) && is.null(details$settings[["k"]]) &&
    max(labels) > 0.75 * max(tuning$k) && max(tuning$k) > 5) {
    warn(
      "The number of clusters, ", max(labels), ", is near the end of the ",
      "search. Give larger candidates in `k`, or try `covclust()`."
    )
  }
  details$notes <- c(details$notes, grid_end_note(tuning))
  gamma <- problem$gamma * problem$moments$unit^2
  details$gamma <- over_variables(gamma, problem$input)
  new_block_fit(
    estimator, problem$input, problem$moments, labels, FALSE, details, runtime
  )
}

describe_correction <- function(fit) {
  gamma <- fit$settings$gamma
  paste(if (gamma == "none") "no" else paste("the", gamma), "noise correction")
}
