# The result of covclust(), at one level.

new_factor_fit <- function(input, level, search, settings, runtime) {
  membership <- level$membership
  if (!is.null(input$cohorts)) {
    membership <- shared_membership(membership, input, settings, runtime)
  }
  found <- max(membership$labels)
  if (!is.null(settings[["k"]])) {
    warn_fewer_clusters(found, search$wanted, " A larger `fdr` keeps more.")
  }
  large <- c(FALSE, tabulate(membership$labels) >= settings$min_size)
  labels <- order_by_size(membership$labels * large[membership$labels + 1])
  signs <- ifelse(cluster_totals(membership$weights^3, labels) < 0, -1, 1)
  loadings <- membership$weights * c(0, signs)[labels + 1]
  kept <- list(labels = labels, weights = loadings)
  before <- level$membership$labels[match(seq_len(max(labels)), labels)]
  fields <- list(
    standardized = TRUE,
    loadings = over_variables(loadings, input),
    strength = over_variables(loadings, input),
    noise_variance = over_variables(1 - loadings^2, input),
    factor_covariance = factor_correlation(input$samples, kept, runtime),
    factor_count = bounded_count(search$survey$count, search),
    fdr = level$fdr[before]
  )
  if (!is.null(input$cohorts)) {
    fields <- c(fields, cohort_fields(input, kept, runtime))
  }
  details <- list(
    settings = settings,
    tuning = with_choice(trial_table(search$trials), found),
    chosen_by = if (length(settings[["k"]]) > 1) {
      "The number of clusters is the candidate nearest the automatic choice."
    } else if (is.null(settings[["k"]]) && found > 0) {
      level_methods[[level$method]]
    },
    notes = c(
      search_notes(search, max(labels), found, settings, input$n),
      answer_notes(input, kept, fields$factor_covariance)
    )
  )
  new_variable_fit(
    "covclust", "covclust_factors", input, labels, fields, details
  )
}
