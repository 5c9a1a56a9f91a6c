# The refined method of love().

# The most variables for which the published method's p x p search is tried too.
max_challenged_variables <- 2000

# The pure groups are tried as factors if there are at most so many, since the
# rotation's cost grows as their cube.
max_rotated_factors <- 60

# Returns the `levels`, broad to fine, the `default` and those that are `named`,
# and the `search` of covclust() that they build on.
refined_love <- function(input, settings, runtime) {
  k <- settings[["k"]]
  check_search_memory(input, k, "`love()`")
  runtime$stage("Searching for clusters")
  nothing <- function(search) {
    empty <- empty_love_model(sum(input$used), list())
    list(levels = list(empty), default = 1, search = search)
  }
  if (is.null(k) && is_only_drift(input, settings, runtime)) {
    return(nothing(empty_search(input)))
  }
  data <- search_data(input, runtime)
  with_chance(data, settings, runtime, function(chance) {
    search <- find_levels(chance, NULL, runtime)
    if (is.null(k) && !has_clusters(search)) {
      return(nothing(search))
    }
    job <- love_job(input, data, search, max(k, 0), runtime)
    counted <- if (!search$only_fine) counted_model(job, settings)
    counted <- without_chance(counted, chance, job, k)
    counted <- with_own_covariance(counted, job, input)
    found <- if (is.null(k)) {
      love_levels(search, counted, job, input, settings)
    } else {
      sizes <- colSums(counted$loadings != 0)
      warn_fewer_clusters(sum(sizes >= min(settings$min_size, 2)), counted$k)
      list(levels = list(counted), default = 1)
    }
    c(found, list(search = search))
  })
}

in_units <- function(moments, input, degrees = moments$degrees) {
  moments[c("sd", "degrees")] <- list(input$samples$sd, degrees)
  block_scale(moments, FALSE)
}

# The `moments` to fit, the `factors` that were counted in them, and their
# `rough` analysis, which says if it holds. Scaling the samples bends the model
# slightly, so the `plain` ones serve where it holds on them. Among tight
# modules that it does not explain, they are not tried.
love_job <- function(input, data, search, least, runtime) {
  job <- list(
    moments = in_units(data$moments, input), runtime = runtime,
    tested = tested_variables(search)
  )
  job$factors <- count_factors(job$moments, search$survey, runtime, least)
  job$factors$count <- bounded_count(job$factors$count, search)
  if (search$only_fine) {
    return(job)
  }
  start <- leading_columns(job$factors$components, job$factors$count)
  job$rough <- core_rough_factors(job$moments, start, job$tested, runtime)
  if (is.null(job$tested$modules) || job$rough$holds) {
    job$plain <- in_units(
      factor_moments(input$samples, runtime), input, job$moments$degrees
    )
    rough <- core_rough_factors(job$plain, start, job$tested, runtime)
    if (rough$holds) job[c("moments", "rough")] <- list(job$plain, rough)
  }
  job
}

# The variables on which the model is tested. The typical ones may be mostly
# noise, which any model fits, so tight modules are tested by themselves.
tested_variables <- function(search) {
  main <- search$levels[[search$default]]
  tested <- list(typical = search$survey$typical)
  if (has_method(main, "modules") && has_clusters(search)) {
    members <- which(main$membership$labels > 0)
    members <- members[order(abs(main$membership$weights[members]))]
    places <- spread_places(length(members), length(tested$typical))
    tested <- c(list(modules = members[places]), tested)
  }
  tested
}

# The model with as many clusters as `k` asks for. Without `k` it has as many as
# there are factors, and is NULL unless it holds.
counted_model <- function(job, settings) {
  k <- settings[["k"]]
  count <- job$factors$count
  runtime <- job$runtime
  candidates <- if (!is.null(job$plain)) {
    published_pure_candidates(job$plain, runtime)
  }
  runtime$stage("Rotating the factors")
  challengers <- pure_challengers(candidates, job, settings)
  # A model that holds beats any that does not.
  sizes <- if (job$rough$holds) {
    k %||% setdiff(count, 0)
  } else if (length(challengers) == 0) {
    k
  }
  models <- lapply(sizes, function(size) {
    pure <- Find(function(g) max(g$labels) == size, candidates)
    start <- job$rough$loadings
    if (ncol(start) != size) {
      start <- leading_columns(job$factors$components, size)
    }
    fit_love_model(job$moments, start, pure, settings, runtime)
  })
  model <- choose_love_model(c(models, challengers), k)
  if (!is.null(model)) {
    model$details$factor_count <- max(count, model$is_credible * model$k)
  }
  model
}

# Pairs of pure variables are too weak as factors to be counted, so the
# `candidates` may have more clusters. Returns their models, if these hold.
pure_challengers <- function(candidates, job, settings) {
  most <- min(max_rotated_factors, job$moments$degrees - 1)
  wanted <- settings[["k"]] %||%
    setdiff(seq_len(most), seq_len(job$factors$count))
  moments <- if (job$rough$holds) job$moments else job$plain
  models <- lapply(
    Filter(function(pure) max(pure$labels) %in% wanted, candidates),
    function(pure) fit_love_model(moments, NULL, pure, settings, job$runtime)
  )
  Filter(function(model) {
    isTRUE(model$is_credible) &&
      (job$rough$holds || model_holds(model, moments, job))
  }, models)
}

model_holds <- function(model, moments, job) {
  start <- model$dense$loadings %*% t(chol(model$dense$links))
  core_rough_factors(moments, start, job$tested, job$runtime)$holds
}

# Drops the variables whose one loading chance could give, and such clusters
# unless `k` asks for them.
without_chance <- function(model, chance, job, k) {
  if (is.null(model) || ncol(model$loadings) == 0) {
    return(model)
  }
  sizes <- standardize_loadings(
    model$loadings, model$covariance, job$moments$sd / max(job$moments$sd)
  )
  verdict <- core_against_chance(chance, sizes, job$runtime)
  model$loadings[verdict$stray, ] <- 0
  model$pure[verdict$stray] <- 0L
  model$fdr <- verdict$fdr
  if (all(verdict$real) || !is.null(k)) {
    return(model)
  }
  keep_clusters(model, which(verdict$real))
}

# Setting the small loadings to 0 leaves out some of what the variables share.
# So the factors' covariance is found again, by least squares.
with_own_covariance <- function(model, job, input) {
  if (is.null(model) || ncol(model$loadings) == 0) {
    return(model)
  }
  sd <- input$samples$sd / max(input$samples$sd)
  loadings <- model$loadings / sd
  noise <- pmax(1 - communality(loadings, model$covariance), 0)
  weights <- loadings %*% pseudo_inverse(crossprod(loadings))
  products <- core_times_correlation(input$samples, weights, job$runtime)
  covariance <- crossprod(weights, products - noise * weights)
  covariance <- (covariance + t(covariance)) / 2
  if (all(scaled_spectrum(covariance)$values > 0)) {
    model$covariance <- covariance
    model$precision <- pseudo_inverse(covariance)
  }
  model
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

choose_love_model <- function(models, k) {
  models <- Filter(Negate(is.null), models)
  if (length(models) == 0) {
    if (is.null(k)) {
      return(NULL)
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
