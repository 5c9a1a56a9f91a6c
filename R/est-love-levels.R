# The levels of the refined love(), each of which is a model as
# fit_love_model() gives.

# The search for modules allows either sign, and tests members as covclust()
# does by default.
module_settings <- list(signed = TRUE, fdr = 0.01)

# The count misses weak factors, which leaves a little more than sampling error
# even where the model holds.
most_love_misfit <- 1.2

# `counted` is the model with as many clusters as there are factors. `fit_to()`
# gives the model that starts from a membership. Returns the `levels`, broad to
# fine, and the `default` among them.
love_levels <- function(counted, fit_to, job, min_loading) {
  modules <- find_modules(job$equalized, job$survey, job$runtime)
  tight <- refine_clusters(
    job$moments, modules, module_settings, job$runtime, "none"
  )
  holds <- is.null(counted$dense) || most_love_misfit >=
    misfit(counted$dense, job$moments, job$survey, job$runtime)
  job$runtime$stage("Fitting the levels")
  broad <- if (holds) domain_labels(counted, job) else list(broad_labels(job))
  models <- lapply(broad, function(labels) {
    reason <- if (holds) "domains" else "groups"
    broader_model(labels, counted, fit_to, reason, job)
  })
  models <- lapply(c(Filter(length, models), list(counted)), function(model) {
    orphans <- orphan_modules(rowSums(model$loadings != 0), tight)
    with_module_factors(model, tight, orphans, job)
  })
  main <- if (holds) length(models) else 1
  only_modules <- !holds && has_module_level(tight, max(broad[[1]]))
  if (!is.null(counted$dense)) {
    fine <- if (only_modules) {
      module_model(tight, modules, min_loading, job)
    } else {
      apart <- is_unexplained(tight, counted$dense, job$moments, job$runtime)
      with_module_factors(models[[length(models)]], tight, which(apart), job)
    }
    models <- c(models, list(with_reason(fine, counted, "modules")))
  }
  labels <- lapply(models, function(model) arrange_clusters(model)$labels)
  k <- vapply(models, function(model) ncol(model$loadings), integer(1))
  choice <- choose_levels(labels, main, only_modules, modules, k)
  list(levels = models[choice$kept], default = choice$default)
}

broad_labels <- function(job) {
  groups <- scan_groups(job$equalized, job$survey, job$runtime)
  groups$labels[, best_groupings(groups, job$survey)[1]]
}

# NULL if the model has no likelihood.
broader_model <- function(labels, counted, fit_to, reason, job) {
  model <- if (max(labels) == counted$k) {
    counted
  } else {
    fit_to(with_loadings(labels, job$moments, job$survey, job$runtime))
  }
  if (!is.null(model)) with_reason(model, counted, reason)
}

with_reason <- function(model, counted, reason) {
  model$details <- counted$details
  model$details$chosen_by <- level_reasons[[reason]]
  model
}

# Each variable's domain, by its strongest cluster.
domain_labels <- function(model, job) {
  if (ncol(model$loadings) == 0) {
    return(list())
  }
  labels <- strongest_column(model$loadings)
  cuts <- find_domains(
    stats::cov2cor(model$covariance), tabulate(labels, ncol(model$loadings)),
    TRUE, job$runtime
  )
  lapply(cuts, function(domains) order_by_size(c(0L, domains)[labels + 1]))
}

# Drops the members that rest on one or two samples.
without_frail <- function(model, samples, runtime) {
  own <- core_strongest_entries(model$loadings, factor_sd(model$covariance))
  frail <- rests_on_few(samples, list(
    labels = order_by_size(own$labels), weights = own$weights / samples$sd
  ), runtime)
  if (!any(frail)) {
    return(model)
  }
  model$loadings[frail, ] <- 0
  model$pure[frail] <- 0L
  keep_clusters(model, which(colSums(model$loadings != 0) >= 2))
}
