# From the input of covclust() to its result.

# Many subjects leave so little sampling error that the search's luck would be
# the larger one. More starts cost little beside reading them.
thorough_search <- c(starts = 32)

factor_fit <- function(input, settings, runtime) {
  k <- settings[["k"]]
  check_search_memory(input, k, "`covclust()`")
  runtime$stage("Searching for clusters")
  input$subjects <- input_subjects(input, runtime)
  input$replicated <- replicated_degrees(input, runtime)
  search <- if (is.null(k) && is_only_drift(input, settings, runtime)) {
    empty_search(input)
  } else {
    effort <- if (!is.null(input$replicated)) list(search = thorough_search)
    search_levels(search_data(input, runtime), k, c(settings, effort), runtime)
  }
  input$scaled <- NULL
  runtime$stage("Describing the clusters")
  fits <- lapply(search$levels, function(level) {
    # Describing a level leaves garbage of about a fifth of the data.
    release_memory(input_doubles(input) / 5)
    suppressMessages(
      new_factor_fit(input, level, search, settings, runtime),
      "covclust_message"
    )
  })
  bundle_levels(fits, search$default, search$named, search$only_fine)
}

# The result at one level.
new_factor_fit <- function(input, level, search, settings, runtime) {
  membership <- level$membership
  if (!is.null(input$subjects)) {
    membership <- shared_membership(membership, input, settings, runtime)
  }
  lost <- level$membership$labels > 0 & membership$labels == 0
  lost <- used_variables(input)[lost]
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
  if (!is.null(input$subjects)) {
    fields <- c(fields, subject_fields(input, kept, lost, runtime))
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
      search_notes(search, max(labels), found, settings, input),
      not_held_note(lost, input),
      answer_notes(input, kept, fields$factor_covariance)
    )
  )
  new_variable_fit(
    "covclust", "covclust_factors", input, labels, fields, details
  )
}
