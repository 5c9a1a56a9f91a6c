# Clusters as the scales of a questionnaire.

# Cronbach's alpha of each cluster's sum, with negative members reversed: of the
# variables as they are, and standardised. NA for a cluster of one.
scale_reliability <- function(samples, labels, strength, k) {
  signs <- ifelse(strength < 0, -1, 1) * (labels > 0)
  runtime <- new_runtime(progress = FALSE)
  sizes <- tabulate(labels, k)
  alpha <- function(weights) {
    own <- core_own_products(
      samples, list(labels = labels, weights = weights), runtime
    )
    share <-
      cluster_totals(weights^2, labels) / cluster_totals(weights * own, labels)
    value <- (1 - replace(numeric(k), sizes > 0, share)) * sizes / (sizes - 1)
    replace(value, sizes < 2, NA)
  }
  falling <- order(-samples$sd)
  largest <- samples$sd[falling[match(labels, labels[falling])]]
  list(alpha = alpha(signs * samples$sd / largest), std_alpha = alpha(signs))
}

# Each cluster's own members, in the order of the input.
scale_items <- function(fit) {
  split_by_cluster(fit$strength, fit$labels, fit$k)
}

#' @export
cluster_table.covclust_variables <- function(fit) {
  table <- NextMethod()
  # Fits of format 1 have no reliabilities.
  unknown <- rep(NA_real_, fit$k)
  table$alpha <- fit$reliability$alpha %||% unknown
  table$std_alpha <- fit$reliability$std_alpha %||% unknown
  table$reversed <- vapply(unname(scale_items(fit)), function(items) {
    paste(display_names(names(items)[items < 0]), collapse = ", ")
  }, character(1))
  for (cohort in fit[["cohorts"]]) {
    table[[paste0("in_", cohort)]] <- unname(fit$cohort_strength[, cohort])
  }
  table
}

print_scales <- function(clusters) {
  if (all(is.na(clusters$alpha))) {
    return(invisible())
  }
  cat("Reliability (Cronbach's alpha), with negative members reversed:\n")
  left <- paste(
    format(c("cluster", clusters$cluster), justify = "right"),
    format(c("alpha", sprintf("%.2f", clusters$alpha)), justify = "right"),
    sep = "  "
  )
  room <- max(getOption("width") - nchar(left[1]) - 3, 20)
  reversed <- cut_list(c("reversed", clusters$reversed), room)
  cat(trimws(paste(left, reversed, sep = "  "), "right"), "", sep = "\n")
}
