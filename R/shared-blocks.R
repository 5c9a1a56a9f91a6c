# Covariances in the data's own units, and their means over blocks.

# The moments on the scale that a G-block estimator works in. `sd` is relative
# to `unit`, so that no product overflows; `standardized` makes it 1.
block_scale <- function(moments, standardized, unit = max(moments$sd)) {
  moments$sd <- if (standardized) sign(moments$sd) else moments$sd / unit
  moments$unit <- if (standardized) 1 else unit
  moments
}

# A function that turns any samples of these variables into such moments.
block_preparer <- function(input, standardized, runtime) {
  if (!standardized) check_scale_range(input$samples$sd)
  unit <- max(input$samples$sd)
  function(samples) {
    block_scale(as_moments(samples, runtime), standardized, unit)
  }
}

# The mean off-diagonal covariance of each pair of clusters. A singleton's own
# block is its variance. Variables with label 0 are left out.
block_means <- function(moments, labels, runtime) {
  sums <- core_cluster_gram(
    moments, list(labels = labels, weights = moments$sd), runtime
  )
  means_from_sums(sums, moments$sd^2, labels)
}

means_from_sums <- function(sums, variances, labels) {
  sizes <- tabulate(labels, ncol(sums))
  variances <- cluster_totals(variances, labels)
  within <- ifelse(
    sizes > 1, (diag(sums) - variances) / (sizes * (sizes - 1)), variances
  )
  means <- sums / tcrossprod(sizes)
  diag(means) <- within
  means
}
