# Clusters as the scales of a questionnaire.

reliability_columns <- c("alpha", "std_alpha", "omega", "ordinal_alpha")

# The reliability of each cluster's sum, with negative members reversed. NA for
# a cluster of one. The members' `strength` may be their one-factor loadings
# already, or only a start for those.
scale_reliability <- function(samples, labels, strength, k, are_loadings) {
  signs <- ifelse(strength < 0, -1, 1) * (labels > 0)
  runtime <- new_runtime(progress = FALSE)
  sizes <- tabulate(labels, k)
  # 1 less the share of each weighted sum's variance that is `noise`.
  shared <- function(samples, weights, noise = weights^2) {
    own <- core_own_products(
      samples, list(labels = labels, weights = weights), runtime
    )
    share <-
      cluster_totals(noise, labels) / cluster_totals(weights * own, labels)
    value <- 1 - replace(numeric(k), sizes > 0, share)
    replace(value, sizes < 2 | !is.finite(value), NA)
  }
  alpha <- function(...) shared(...) * sizes / (sizes - 1)
  ordinal <- NULL
  if (!is.null(samples$rules$steps)) {
    ordinal <- list(ordinal_alpha = alpha(samples, signs))
    samples$correlation <- samples$rules$steps <- NULL
    samples <- with_correlations(samples, runtime)
  }
  if (!are_loadings || !is.null(ordinal)) {
    start <- list(labels = labels, weights = signs * pmax(abs(strength), 0.1))
    strength <- core_fit_loadings(samples, start, TRUE, runtime)$weights
  }
  falling <- order(-samples$sd)
  largest <- samples$sd[falling[match(labels, labels[falling])]]
  c(
    list(
      alpha = alpha(samples, signs * samples$sd / largest),
      std_alpha = alpha(samples, signs),
      omega = shared(samples, signs, 1 - strength^2)
    ),
    ordinal
  )
}

# Fits of format 1 have no reliabilities, and those of format 2 have no omega.
# Their alpha of ordered answers is the ordinal one, as is that of a covariance
# object.
fit_reliability <- function(fit) {
  found <- as.list(fit$reliability)
  if (identical(updated_recipe(fit)$transform, "ordinal") &&
    is.null(found$ordinal_alpha)) {
    found <- list(ordinal_alpha = found$std_alpha)
  }
  found[setdiff(reliability_columns[1:3], names(found))] <-
    list(rep(NA_real_, fit$k))
  found[intersect(reliability_columns, names(found))]
}

# Each cluster's own members, in the order of the input.
scale_items <- function(fit) {
  split_by_cluster(fit$strength, fit$labels, fit$k)
}

#' @export
cluster_table.covclust_variables <- function(fit) {
  table <- NextMethod()
  table$samples <- fit[["cluster_samples"]]
  reliability <- fit_reliability(fit)
  table[names(reliability)] <- reliability
  shown <- shown_members(fit, scale_items(fit))
  table$reversed <- vapply(shown, function(items) {
    paste(display_names(names(items)[items < 0]), collapse = ", ")
  }, character(1))
  if (are_many(ncol(fit[["cohort_strength"]]))) {
    table$holds_in <- fit[["holds_in"]]
  }
  if (!is_consensus(fit)) {
    return(table)
  }
  strengths <- as.data.frame(unname(fit$cohort_strength))
  cbind(table, stats::setNames(strengths, paste0("in_", fit$cohorts)))
}

print_scales <- function(clusters) {
  titles <- c(
    alpha = "Cronbach's alpha", omega = "omega", ordinal_alpha = "ordinal alpha"
  )
  known <- Filter(
    function(x) !all(is.na(x)),
    clusters[intersect(names(titles), names(clusters))]
  )
  if (length(known) == 0) {
    return(invisible())
  }
  cat("Reliability, with negative members reversed:\n")
  columns <- c(
    list(c("cluster", clusters$cluster)),
    Map(c, titles[names(known)], lapply(known, sprintf, fmt = "%.2f"))
  )
  left <- do.call(
    paste, c(lapply(unname(columns), format, justify = "right"), sep = "  ")
  )
  room <- max(getOption("width") - nchar(left[1]) - 3, 20)
  reversed <- cut_list(c("reversed", clusters$reversed), room)
  cat(trimws(paste(left, reversed, sep = "  "), "right"), "", sep = "\n")
}
