# The search for clusters that covclust(), love() and cod_array() share. It runs
# in the core; see src/core/search/.

# What the search reads of a robust input.
search_data <- function(input, runtime) {
  scaled <- input$scaled
  moments <- factor_moments(scaled, runtime)
  samples <- if (has_samples(scaled)) scaled
  if (!is.null(samples$correlation)) {
    samples$degrees <- weighted_degrees(
      nrow(scaled$values), ncol(scaled$basis), scaled[["weights"]]
    )
  }
  counted <- with_serial_degrees(moments, input$serial %||% 0)
  counted$degrees <- input$replicated %||% counted$degrees
  list(
    moments = counted,
    degrees = moments$degrees, samples = samples, plain = input$samples,
    strata = if (has_samples(scaled)) sample_strata(scaled) else integer(),
    roots = if (has_samples(scaled)) sample_roots(scaled) else numeric(),
    orders = input$samples[["orders"]] %||% rep(Inf, length(scaled$sd))
  )
}

# `settings$search` changes constants of SearchOptions. So does the internal
# option `covclust.search`, by which benchmarks measure what each does.
search_settings <- function(settings) {
  list(
    signed = settings$signed %||% TRUE, fdr = settings$fdr %||% 0.01,
    # `min_size` could empty that level, and another would take its name.
    only_fine = identical(settings[["level"]], "fine") &&
      is.null(settings[["k"]]) && settings$min_size <= 3,
    changed = c(numeric(), settings[["search"]], getOption("covclust.search"))
  )
}

# Calls `use(chance)`, with the search_data() and what chance gives on them.
with_chance <- function(data, settings, runtime, use) {
  chance <- core_measure_chance(data, search_settings(settings), runtime)
  on.exit(core_release_chance(chance))
  use(chance)
}

# Returns the `levels`, broad to fine, each with its `membership`, its clusters'
# `fdr` and its `method`; the levels that are `named`; the `default`; and what
# the `survey` of factors showed.
find_levels <- function(chance, k, runtime) {
  search <- core_search(chance, as.integer(k), runtime)
  labels <- lapply(search$levels, function(level) level$membership$labels)
  arranged <- arrange_levels(
    vapply(labels, max, integer(1)),
    vapply(labels, function(x) sum(x > 0), integer(1)),
    search$default, seq_along(labels)
  )
  search$levels <- search$levels[arranged$kept]
  replace(search, c("default", "named"), arranged[c("default", "named")])
}

# The same from search_data().
search_levels <- function(data, k, settings, runtime) {
  with_chance(data, settings, runtime, function(chance) {
    find_levels(chance, k, runtime)
  })
}

# The same from correlations alone. Loadings are those of the `plain` ones.
search_moments <- function(moments, k, settings, runtime, plain = moments) {
  data <- search_data(list(scaled = moments, samples = plain), runtime)
  search_levels(data, k, settings, runtime)
}

# In the order of the core's `Method`.
level_methods <- c(
  given = NA,
  path = "Modularity chose the number of clusters.",
  spread = "This level spreads the related variables over a few dozen modules.",
  modules = "At this level each tight module is a cluster.",
  model = "With these clusters the model leaves only sampling error."
)

# The notes of a level that has so many `clusters`, and had `found` before
# `min_size` took any.
search_notes <- function(search, clusters, found, settings, input) {
  least <- search$survey$least_size %||% 3
  few <- if (identical(input$samples$compared, "between")) {
    paste0("units (", nrow(input$samples$values), ")")
  } else {
    paste0("samples (", big_number(input$n), ")")
  }
  if (clusters == 0 && found > 0) {
    paste0("No cluster has `min_size` = ", settings$min_size, " members.")
  } else if (clusters == 0) {
    paste0(
      "No clusters were found: the correlations cannot be told from noise.",
      if (!least %in% 3:4) {
        paste0(
          " With so few ", few, ", chance can imitate any cluster",
          if (least > 0) paste(" of under", least, "variables"), "."
        )
      }
    )
  } else if (isTRUE(search$survey$count == 0) && !is.null(settings[["k"]])) {
    "No factor stands out from the noise, so these clusters may be chance."
  }
}

# Scaling the samples can make factors of their noise, where a few strong ones
# rule. But a model that holds has no more factors than clusters.
bounded_count <- function(count, search) {
  main <- search$levels[[search$default]]
  if (isTRUE(search$holds)) min(count, max(main$membership$labels)) else count
}

has_method <- function(level, name) {
  isTRUE(names(level_methods)[level$method] == name)
}

has_clusters <- function(search) {
  max(search$levels[[search$default]]$membership$labels) > 0
}

# What a search gives for an input that holds mere drift.
empty_search <- function(input) {
  p <- sum(input$used)
  none <- list(labels = integer(p), weights = numeric(p))
  list(
    levels = list(list(membership = none, fdr = numeric())), default = 1,
    survey = list(count = 0L)
  )
}

# The modularity at each point of the path, with the merges of the model's own
# fit. NULL if neither was tried.
trial_table <- function(trials) {
  if (is.null(trials)) {
    return(NULL)
  }
  merges <- stats::setNames(
    data.frame(trials$merges), c("k", "deviance", "evidence")
  )
  scan <- stats::setNames(data.frame(trials$scan), c("k", "modularity"))
  table <- merge(merges, scan, all = TRUE)
  table$k <- as.integer(table$k)
  if (nrow(table) > 0) table[!duplicated(table$k) & table$k > 0, ]
}
