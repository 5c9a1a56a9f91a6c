# The refined method of love().

# The most variables for which the published method's p x p search is tried too.
max_challenged_variables <- 2000

# Returns the `levels`, broad to fine, and the `default` among them.
refined_love <- function(input, settings, runtime) {
  k <- settings[["k"]]
  p <- sum(input$used)
  check_memory(
    factor_search_doubles(input, max(k, 0)), "`love()`",
    "Keep only the most variable variables."
  )
  if (is.null(k) && is_only_drift(input, runtime)) {
    return(list(levels = list(empty_love_model(p, list())), default = 1))
  }
  equalized <- factor_moments(input$scaled, runtime)
  survey <- survey_factors(equalized, k, TRUE, runtime)
  factors <- count_factors(equalized, survey, runtime)
  moments <- block_scale(factor_moments(input$samples, runtime), FALSE)
  candidates <- published_pure_candidates(moments, runtime)

  runtime$stage("Rotating the factors")
  sizes <- k %||% setdiff(factors$count, 0)
  fit_from <- function(start, pure) {
    fit_love_model(moments, start, pure, settings, runtime)
  }
  models <- lapply(sizes, function(size) {
    pure <- Find(function(g) max(g$labels) == size, candidates)
    fit_from(leading_columns(factors$components, size), pure)
  })
  # Pairs of pure variables are too weak as factors to be counted.
  wanted <- function(size) {
    if (is.null(k)) size > factors$count && size <= input$n - 2 else size %in% k
  }
  for (pure in Filter(function(g) wanted(max(g$labels)), candidates)) {
    challenger <- fit_from(NULL, pure)
    if (isTRUE(challenger$is_credible)) models <- c(models, list(challenger))
  }
  model <- choose_love_model(models, length(sizes), k, p)
  model$details$factor_count <- max(factors$count, model$is_credible * model$k)
  if (!is.null(k)) {
    return(list(levels = list(model), default = 1))
  }
  job <- list(
    moments = moments, equalized = equalized, survey = survey, runtime = runtime
  )
  fit_to <- function(pure) fit_from(NULL, pure)
  love_levels(model, fit_to, job, settings$min_loading)
}

# The pure groups at the published method's plateau, and at the next with more
# clusters.
published_pure_candidates <- function(moments, runtime) {
  if (length(moments$sd) > max_challenged_variables) {
    return(list())
  }
  s <- core_covariance(moments, runtime)
  partitions <- pure_partitions(
    s, default_deltas(moments), moments$degrees, runtime
  )
  counts <- cluster_counts(partitions)
  chosen <- plateau(counts)
  others <- counts > counts[chosen]
  if (any(others)) chosen <- c(chosen, plateau(counts, others))
  lapply(
    chosen[counts[chosen] > 0], function(j) signed_pure(s, partitions[, j])
  )
}

choose_love_model <- function(models, tried, k, p) {
  models <- Filter(Negate(is.null), models)
  if (length(models) == 0) {
    if (tried == 0) {
      return(empty_love_model(p, list()))
    }
    abort(
      "type", "`x` is too far from positive definite for a factor analysis. ",
      "Use fewer clusters, `method = \"published\"` or `covclust()`."
    )
  }
  tuning <- data.frame(
    k = vapply(models, `[[`, integer(1), "k"),
    cost = vapply(models, `[[`, numeric(1), "cost")
  )
  # A factor that lost its members fitted only noise.
  lost <- vapply(models, function(m) ncol(m$loadings) < m$k, logical(1))
  best <- order(lost, tuning$cost)[1]
  tuning$chosen <- seq_along(models) == best
  model <- models[[best]]
  if (!model$converged) warn_unconverged("The factor analysis")
  if (!is.null(k)) warn_fewer_clusters(ncol(model$loadings), model$k)
  if (length(k) != 1) {
    model$details$tuning <- tuning[order(tuning$k), ]
    model$details$chosen_by <- if (length(models) > 1) {
      "The number of clusters has the best penalised likelihood."
    } else {
      "The number of clusters follows the count of factors."
    }
  }
  model
}
