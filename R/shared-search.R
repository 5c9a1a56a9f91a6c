# The search for clusters that covclust(), love() and cod_array() share. It runs
# in the core; see src/core/search/.

# What the search reads of a robust input.
search_data <- function(input, runtime) {
  scaled <- input$scaled
  moments <- factor_moments(scaled, runtime)
  samples <- if (has_samples(scaled)) scaled
  if (!is.null(samples$correlation)) {
    samples$degrees <- nrow(scaled$values) - ncol(scaled$basis)
  }
  list(
    moments = with_serial_degrees(moments, input$serial %||% 0),
    degrees = moments$degrees, samples = samples, plain = input$samples,
    strata = if (has_samples(scaled)) sample_strata(scaled) else integer()
  )
}

# The internal option `covclust.search` changes constants of SearchOptions, so
# that tests and benchmarks can measure what each does.
search_settings <- function(settings) {
  list(
    signed = settings$signed %||% TRUE, fdr = settings$fdr %||% 0.01,
    changed = getOption("covclust.search", numeric())
  )
}

# Returns the `levels`, broad to fine, each with its `membership`, its clusters'
# `fdr` and its `origin`; the levels that are `named`; the `default` and its
# `rival`, if it had a close one; and what the `survey` of factors showed.
search_levels <- function(data, k, settings, runtime) {
  runtime$stage("Searching for clusters")
  core_search(data, as.integer(k), search_settings(settings), runtime)
}

# The same from correlations alone. Loadings are those of the `plain` ones.
search_moments <- function(moments, k, settings, runtime, plain = moments) {
  data <- search_data(list(scaled = moments, samples = plain), runtime)
  core_search(data, as.integer(k), search_settings(settings), runtime)
}

# In the order of the core's `Origin`.
level_origins <- c(
  given = NA,
  one_scale = "All the factors correlate highly, so this level has one scale.",
  groups = "Modularity and the eigenvalues chose the number of clusters.",
  exact = "With these clusters the model leaves only sampling error.",
  facets = "This level has as many clusters as can be told apart.",
  spread = "This level spreads the related variables over a few dozen modules.",
  modules = "At this level each tight module is a cluster.",
  domains = "This level joins the clusters whose factors go together."
)

level_origin <- function(level) names(level_origins)[level$origin]

# The notes of a level that has so many `clusters`, and had `found` before
# `min_size` took any.
search_notes <- function(search, clusters, found, settings, n) {
  least <- search$survey$least_size %||% 3
  if (clusters == 0 && found > 0) {
    paste0("No cluster has `min_size` = ", settings$min_size, " members.")
  } else if (clusters == 0) {
    paste0(
      "No clusters were found: the correlations cannot be told from noise.",
      if (!least %in% 3:4) {
        paste0(
          " With so few samples (", big_number(n), "), chance can imitate any ",
          "cluster", if (least > 0) paste(" of under", least, "variables"), "."
        )
      }
    )
  } else if (isTRUE(search$survey$count == 0) && !is.null(settings[["k"]])) {
    "No factor stands out from the noise, so these clusters may be chance."
  }
}

# What the fit says of the choice among its levels.
level_choice <- function(search) {
  rival <- level_names[match(search$rival %||% 0, search$named)]
  list(
    named = search$named, joined = search$joined,
    note = if (!is.na(rival)) {
      paste0(
        "The choice of the default level was close. Look at ",
        "`at_level(fit, \"", rival, "\")` too."
      )
    }
  )
}

has_clusters <- function(search) {
  max(search$levels[[search$default]]$membership$labels) > 0
}

# The search of an input, from its search_data(). It finds nothing in mere
# drift.
search_input <- function(input, data, k, settings, runtime) {
  if (!is.null(k) || !is_only_drift(input, settings, runtime)) {
    return(search_levels(data, k, settings, runtime))
  }
  p <- sum(input$used)
  none <- list(labels = integer(p), weights = numeric(p))
  list(
    levels = list(list(membership = none, fdr = numeric())), default = 1,
    survey = list(count = 0L)
  )
}
