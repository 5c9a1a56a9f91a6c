# The clusters of pooled cohorts or subjects that hold in them, one by one.

# The `cohorts` of a list, or else the subjects among stacked samples.
input_subjects <- function(input, runtime) {
  samples <- input$samples
  if (!has_many_subjects(samples) || !is.null(input$streamed)) {
    return(input[["cohorts"]])
  }
  rows <- split(seq_along(samples$strata), samples$strata)
  lapply(stats::setNames(rows, samples$unit_names), function(own) {
    part <- restandardize(samples, runtime, own)
    list(samples = if (part$degrees > 0) with_correlations(part, runtime) else
      part)
  })
}

# How many independent samples would give the pooled correlations as precisely
# as their spread over many subjects says that they are known. That allows for
# time series, and for subjects who differ. NULL for few cohorts.
replicated_degrees <- function(input, runtime) {
  if (!are_many(length(input$subjects))) {
    return(NULL)
  }
  some <- spread_places(length(input$samples$sd), max_compared_variables)
  correlation <- function(samples) {
    core_correlation(placed_variables(samples, as.integer(some)), runtime)
  }
  pooled <- correlation(input$samples)
  shares <- subject_shares(vapply(input$subjects, \(x) x$samples$degrees, 0))
  variances <- 0
  for (i in which(shares > 0)) {
    own <- correlation(cohort_samples(input$subjects[[i]]))
    variances <- variances + (shares[i] * (own - pooled))^2
  }
  # On Fisher's scale the variance is 1 over the degrees, at any correlation.
  pairs <- upper.tri(pooled)
  variance <- sum(variances[pairs]) / sum((1 - pooled[pairs]^2)^2)
  most <- input$samples$degrees
  degrees <- min((1 - sum(shares^2)) / variance, most, na.rm = TRUE)
  max(degrees, min_samples - 1)
}

# For one set of samples, each member's `correlation` with the rest of its
# cluster, signed as its pooled loading, or NA if it is constant there. Each
# cluster's `strength` is the root of its members' weighted mean correlation.
cluster_evidence <- function(samples, membership, runtime) {
  labels <- membership$labels
  w <- membership$weights * (samples$sd > 0)
  own <- core_own_products(samples, list(labels = labels, weights = w), runtime)
  rest <- c(1, cluster_totals(w * own, labels))[labels + 1] - 2 * w * own + w^2
  r <- pmin(pmax((own - w) / sqrt(pmax(rest, 1e-12)), -0.999), 0.999)
  cohesion <- cluster_totals(w * own - w^2, labels) / pair_weights(w, labels)
  list(
    correlation = replace(sign(w) * r, samples$sd == 0, NA),
    strength = replace(sqrt(pmax(cohesion, 0)), !is.finite(cohesion), NA),
    degrees = samples$degrees
  )
}

# A member fails in a cohort if its correlation there is under this share of the
# pooled one, and lower by so many standard errors. Its cluster fails if the
# members' mean is under that share.
least_cohort_share <- 0.5
cohort_errors <- 2

# With a column for each subject: the `members`' correlations and the
# `clusters`' mean ones, whether each of those `holds`, and the `strength`.
subject_evidence <- function(input, membership, runtime) {
  labels <- membership$labels
  found <- lapply(input$subjects, function(subject) {
    cluster_evidence(cohort_samples(subject), membership, runtime)
  })
  each <- function(name) do.call(cbind, lapply(found, `[[`, name))
  own <- each("correlation")
  pooled <- cluster_evidence(input$samples, membership, runtime)$correlation
  gaps <- scale_columns(atanh(pooled) - atanh(own), sqrt(c(each("degrees"))))
  margins <- own - least_cohort_share * pooled
  totals <- function(x) {
    rowsum(x[labels > 0, , drop = FALSE], labels[labels > 0], na.rm = TRUE)
  }
  list(
    members = list(values = own, holds = margins >= 0 | gaps <= cohort_errors),
    clusters = list(
      values = totals(own) / totals(0 * own + 1), holds = totals(margins) > 0
    ),
    strength = each("strength")
  )
}

# The one-sided level at which a mean stands clear of the subjects' spread.
clear_mean_level <- 0.01

# A row is kept if it holds in a quorum. Among many subjects a clear mean is
# enough, so that a cluster of only the patients is not lost.
is_upheld <- function(evidence) {
  values <- evidence$values
  seen <- rowSums(!is.na(values))
  kept <- rowSums(!evidence$holds, na.rm = TRUE) <=
    ncol(values) - quorum(ncol(values))
  means <- rowMeans(values, na.rm = TRUE)
  spread <- sqrt(rowSums((values - means)^2, na.rm = TRUE) / pmax(seen - 1, 1))
  clear <- means * sqrt(seen) >
    spread * stats::qt(1 - clear_mean_level, pmax(seen - 1, 1))
  kept | (seen > most_strict_cohorts & clear) %in% TRUE
}

shared_membership <- function(membership, input, settings, runtime) {
  labels <- membership$labels
  if (max(labels) == 0) {
    return(membership)
  }
  evidence <- subject_evidence(input, membership, runtime)
  kept <- is_upheld(evidence$members) &
    c(FALSE, is_upheld(evidence$clusters))[labels + 1]
  if (all(kept[labels > 0])) {
    return(membership)
  }
  membership <- list(
    labels = order_by_size(labels * kept), weights = membership$weights * kept
  )
  core_fit_loadings(input$samples, membership, settings$signed, runtime)
}

# What a fit says of its subjects. `lost` are the members that did not hold.
subject_fields <- function(input, membership, lost, runtime) {
  k <- max(membership$labels)
  evidence <- if (k > 0) subject_evidence(input, membership, runtime)
  list(
    cohorts = names(input$cohorts), not_held = lost,
    holds_in = as.integer(rowSums(evidence$clusters$holds %||% diag(0))),
    cohort_strength = matrix(
      as.double(evidence$strength), k, length(input$subjects),
      dimnames = list(cluster_names(k), names(input$subjects))
    )
  )
}

not_held_note <- function(lost, input) {
  if (length(lost) > 0) {
    paste0(
      count_of(length(lost), "member"), " did not hold in ",
      if (are_many(length(input$subjects))) "enough" else "all",
      " of the ", big_number(length(input$subjects)),
      if (is.null(input$cohorts)) " units" else " cohorts",
      ", and got label 0: ", name_list(lost), "."
    )
  }
}
