# The refined method of love().

# The most variables for which the published method's p x p search is tried too.
max_challenged_variables <- 2000

# The rotation's cost grows as the cube of the factors. More than so many are
# fitted only if they are asked for, or if the model holds with them.
max_rotated_factors <- 60

# The count misses weak factors, which leaves a little more than sampling error
# even where the model holds.
most_love_misfit <- 1.2

# Returns the `levels`, broad to fine, the `default` and the `choice` among
# them, and the `search` of covclust() that they build on.
refined_love <- function(input, settings, runtime) {
  k <- settings[["k"]]
  p <- sum(input$used)
  check_memory(
    factor_search_doubles(input, max(k, 0)), "`love()`",
    "Keep only the most variable variables."
  )
  data <- search_data(input, runtime)
  search <- if (is.null(k)) {
    search_input(input, data, NULL, settings, runtime)
  } else {
    search_levels(data, NULL, settings, runtime)
  }
  if (is.null(k) && !has_clusters(search)) {
    empty <- empty_love_model(p, list())
    return(list(levels = list(empty), default = 1, search = search))
  }
  job <- love_job(input, data, search, max(k, 0), runtime)
  model <- counted_model(job, settings)
  found <- if (is.null(k)) {
    love_levels(model, job, settings)
  } else {
    list(levels = list(model), default = 1)
  }
  found$levels <- judged_models(found$levels, data, job, settings)
  c(found, list(search = search))
}

# The `moments` to fit, the `factors` that were counted in them, their `rough`
# analysis, and whether a model with so many `holds`. Scaling the samples bends
# the model slightly, so the plain ones serve where it holds on them at least as
# well.
love_job <- function(input, data, search, least, runtime) {
  in_units <- function(moments) {
    moments$sd <- input$samples$sd
    block_scale(moments, FALSE)
  }
  job <- list(
    moments = in_units(data$moments), search = search, runtime = runtime,
    tested = tested_variables(search)
  )
  job$factors <- count_factors(job$moments, search$survey, runtime, least)
  start <- leading_columns(job$factors$components, job$factors$count)
  job$rough <- core_rough_factors(job$moments, start, job$tested, runtime)
  job$holds <- job$rough$misfit <= most_love_misfit
  if (level_origin(search$levels[[search$default]]) != "modules" || job$holds) {
    plain <- in_units(factor_moments(input$samples, runtime))
    plain$degrees <- job$moments$degrees
    rough <- core_rough_factors(plain, start, job$tested, runtime)
    most <- min(most_love_misfit, 1.02 * max(job$rough$misfit, 1))
    if (rough$misfit <= most) {
      job[c("moments", "rough", "holds")] <- list(plain, rough, TRUE)
    }
    job$plain <- plain
  }
  job
}

# The variables on which the model is tested. Where tight modules rule, the
# others may be mostly noise, which any model fits.
tested_variables <- function(search) {
  main <- search$levels[[search$default]]
  typical <- search$survey$typical
  if (level_origin(main) != "modules" || !has_clusters(search)) {
    return(typical)
  }
  members <- which(main$membership$labels > 0)
  members <- members[order(abs(main$membership$weights[members]))]
  members[spread_places(length(members), length(typical))]
}

# The model with as many clusters as there are factors, or as `k` asks for.
counted_model <- function(job, settings) {
  k <- settings[["k"]]
  count <- job$factors$count
  runtime <- job$runtime
  candidates <- if (!is.null(job$plain)) {
    published_pure_candidates(job$plain, runtime)
  }
  runtime$stage("Rotating the factors")
  sizes <- k %||% setdiff(min(count, if (!job$holds) max_rotated_factors), 0)
  models <- lapply(sizes, function(size) {
    pure <- Find(function(g) max(g$labels) == size, candidates)
    start <- job$rough$loadings
    if (ncol(start) != size) {
      start <- leading_columns(job$factors$components, size)
    }
    fit_love_model(job$moments, start, pure, settings, runtime)
  })
  challengers <- pure_challengers(candidates, job, settings)
  # A model that holds beats any that does not.
  if (!job$holds && length(challengers) > 0) models <- list()
  model <- choose_love_model(
    c(models, challengers), length(sizes), k, length(job$moments$sd)
  )
  model$details$factor_count <- max(count, model$is_credible * model$k)
  model$holds <- job$holds || length(challengers) > 0
  model
}

# Pairs of pure variables are too weak as factors to be counted, so the
# `candidates` may have more clusters. Returns their models, if these hold.
pure_challengers <- function(candidates, job, settings) {
  most <- min(max_rotated_factors, job$moments$degrees - 1)
  wanted <- settings[["k"]] %||%
    setdiff(seq_len(most), seq_len(job$factors$count))
  moments <- if (job$holds) job$moments else job$plain
  models <- lapply(
    Filter(function(pure) max(pure$labels) %in% wanted, candidates),
    function(pure) fit_love_model(moments, NULL, pure, settings, job$runtime)
  )
  Filter(function(model) {
    isTRUE(model$is_credible) && (job$holds || model_holds(model, moments, job))
  }, models)
}

model_holds <- function(model, moments, job) {
  start <- model$dense$loadings %*% t(chol(model$dense$links))
  core_rough_factors(moments, start, job$tested, job$runtime)$misfit <=
    most_love_misfit
}

# Holds the `models` against chance, by the variables that load most on each
# cluster. Modules have faced it already.
judged_models <- function(models, data, job, settings) {
  open <- vapply(models, function(model) {
    is.null(model[["fdr"]]) && ncol(model$loadings) > 0
  }, logical(1))
  if (!any(open)) {
    return(models)
  }
  memberships <- lapply(models[open], function(model) {
    sizes <- standardize_loadings(
      model$loadings, model$covariance, job$moments$sd / max(job$moments$sd)
    )
    labels <- strongest_column(sizes)
    list(labels = labels, weights = own_entries(sizes, labels))
  })
  verdicts <- core_judge_clusters(
    data, memberships, search_settings(settings), job$runtime
  )
  models[open] <- Map(without_chance, models[open], verdicts, list(settings))
  models
}

# Drops the variables whose one loading chance could give, and such clusters
# unless `k` asks for them.
without_chance <- function(model, verdict, settings) {
  by_chance <- verdict$margin < 0 & rowSums(model$loadings != 0) == 1
  model$loadings[by_chance, ] <- 0
  model$pure[by_chance] <- 0L
  model$fdr <- utils::head(
    c(verdict$fdr, rep(1, ncol(model$loadings))), ncol(model$loadings)
  )
  real <- model$fdr <= settings$fdr | !is.null(settings[["k"]])
  if (all(real)) model else keep_clusters(model, which(real))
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
