# The clusters of pooled cohorts that hold in each of them.

# Each member's correlation with the rest of its cluster, signed so that the
# pooled loadings are positive.
own_correlations <- function(samples, membership, runtime) {
  w <- membership$weights
  own <- core_own_products(samples, membership, runtime)
  variances <- c(1, cluster_totals(w * own, membership$labels))
  rest <- variances[membership$labels + 1] - 2 * w * own + w^2
  sign(w) * pmin(pmax((own - w) / sqrt(pmax(rest, 1e-12)), -0.999), 0.999)
}

# A member fails in a cohort if its correlation there is under this share of the
# pooled one, and lower by so many standard errors. Its cluster fails if the
# members' mean is under that share.
least_cohort_share <- 0.5
cohort_errors <- 2

shared_membership <- function(membership, input, settings, runtime) {
  labels <- membership$labels
  if (max(labels) == 0) {
    return(membership)
  }
  pooled <- own_correlations(input$samples, membership, runtime)
  kept <- labels > 0
  for (cohort in lapply(input$cohorts, `[[`, "samples")) {
    own <- own_correlations(cohort, membership, runtime)
    gap <- (atanh(pooled) - atanh(own)) * sqrt(cohort$degrees)
    kept <- kept & !(own < least_cohort_share * pooled & gap > cohort_errors)
    holds <- cluster_totals(own - least_cohort_share * pooled, labels) > 0
    kept <- kept & c(FALSE, holds)[labels + 1]
  }
  membership <- list(
    labels = order_by_size(labels * kept), weights = membership$weights * kept
  )
  core_fit_loadings(input$samples, membership, settings$signed, runtime)
}

# The `cohorts`' names, and each cluster's typical loading in each: the root of
# its members' weighted mean correlation.
cohort_fields <- function(input, membership, runtime) {
  labels <- membership$labels
  w <- membership$weights
  sizes <- cluster_totals(labels * 0 + 1, labels)
  pairs <- pair_weights(w, labels)
  strength <- vapply(input$cohorts, function(cohort) {
    own <- core_own_products(cohort$samples, membership, runtime)
    sqrt(pmax(cluster_totals(w * own - w^2, labels) / pairs, 0))
  }, sizes)
  list(cohorts = names(input$cohorts), cohort_strength = matrix(
    strength, length(sizes), length(input$cohorts),
    dimnames = list(cluster_names(length(sizes)), names(input$cohorts))
  ))
}
