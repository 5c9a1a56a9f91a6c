# The search for covclust()'s levels. A level is list(membership, chosen_by),
# and a `job` holds the moments, their survey, the settings and the runtime.

# Returns the `levels`, broad to fine, the `default` among them, the `tuning`
# table, the `survey`, and any tight `modules`.
search_levels <- function(moments, settings, runtime) {
  k <- settings[["k"]]
  survey <- survey_factors(moments, k, settings$signed, runtime)
  job <- list(
    moments = moments, survey = survey, settings = settings, runtime = runtime
  )
  search <- if (length(k) == 1) {
    level <- list(membership = fixed_clusters(k, job))
    list(levels = list(level), default = 1, k = k)
  } else {
    supported_levels(job)
  }
  if (length(k) > 1) search <- nearest_candidate(search, k, job)
  c(search, list(survey = survey))
}

refine <- function(membership, job, moves, sweeps = full_sweeps) {
  refine_clusters(
    job$moments, membership, job$settings, job$runtime, moves, sweeps
  )
}

from_labels <- function(labels, job, moves, sweeps = rough_sweeps) {
  start <- with_loadings(labels, job$moments, job$survey, job$runtime)
  refine(start, job, moves, sweeps)
}

model_of <- function(membership, job) {
  as_model(membership, job$moments, job$runtime)
}

fits_well <- function(membership, job) {
  misfit(model_of(membership, job), job$moments, job$survey, job$runtime) <=
    most_misfit
}

# Where the model holds, its own moves give the best clusters. Elsewhere they
# pull variables towards a few strong factors, and modularity does better.
fixed_clusters <- function(k, job) {
  moved <- ward_start(k, job)
  if (fits_well(moved, job)) {
    refine(moved, job, "all")
  } else {
    groups <- group_seeds(job$moments, job$survey, k, job$runtime)
    from_labels(groups$labels[, 1], job, "misfits")
  }
}

nearest_candidate <- function(search, candidates, job) {
  level <- search$levels[[search$default]]
  found <- max(level$membership$labels)
  k <- nearest(candidates, found)
  if (k != found) level$membership <- fixed_clusters(k, job)
  level$chosen_by <-
    "The number of clusters is the candidate nearest the automatic choice."
  list(levels = list(level), default = 1, k = k, tuning = search$tuning)
}

# Merges the clusters that cannot be told apart, and adds the `path` of that.
merged_level <- function(membership, job, moves, reason) {
  steps <- core_merge_path(
    job$moments, membership, refine_options(job$settings, moves, rough_sweeps),
    job$runtime
  )
  if (length(steps) > 0) membership <- steps[[length(steps)]]$membership
  list(
    membership = membership, chosen_by = level_reasons[[reason]],
    path = data.frame(
      k = vapply(steps, function(step) max(step$membership$labels), 0L),
      deviance = vapply(steps, `[[`, numeric(1), "deviance"),
      evidence = vapply(steps, `[[`, numeric(1), "evidence")
    )
  )
}

# Makes clusters of the modules `which`, at the expense of the others.
with_modules <- function(membership, modules, which, job) {
  if (length(which) == 0) {
    return(membership)
  }
  taken <- match(modules$labels, which, 0L)
  labels <- ifelse(taken > 0, max(membership$labels) + taken, membership$labels)
  from_labels(order_by_size(labels), job, "none")
}

unexplained_modules <- function(membership, modules, job) {
  model <- model_of(membership, job)
  which(is_unexplained(modules, model, job$moments, job$runtime))
}

with_unexplained <- function(membership, modules, job) {
  apart <- unexplained_modules(membership, modules, job)
  with_modules(membership, modules, apart, job)
}

with_orphans <- function(level, modules, job) {
  orphans <- orphan_modules(level$membership$labels, modules)
  level$membership <- with_modules(level$membership, modules, orphans, job)
  level
}

supported_levels <- function(job) {
  modules <- find_modules(job$moments, job$survey, job$runtime)
  if (job$survey$count == 0) {
    return(list(levels = list(module_level(modules, job)), default = 1))
  }
  job$runtime$stage("Testing the model")
  exact <- exact_level(modules, job)
  holds <- !is.null(exact)
  groups <- if (!holds) scan_groups(job$moments, job$survey, job$runtime)
  levels <- if (holds) list(exact) else grouped_levels(groups, modules, job)
  domains <- domain_levels(levels[[1]]$membership, job)
  levels <- c(domains, levels)
  choice <- choose_levels(
    lapply(levels, function(level) level$membership$labels),
    length(domains) + 1, isTRUE(levels[[length(levels)]]$only_modules), modules
  )
  list(
    levels = levels[choice$kept], default = choice$default, modules = modules,
    tuning = if (holds) exact$path else grouping_table(groups, levels)
  )
}

# The modularity of each number of groups, with the merges that followed.
grouping_table <- function(groups, levels) {
  scanned <- data.frame(
    k = groups$k, modularity = groups$within - groups$expected
  )
  paths <- do.call(rbind, lapply(levels, `[[`, "path"))
  table <- merge(paths, scanned, all = TRUE)
  table[!duplicated(table$k), ]
}

module_level <- function(modules, job) {
  membership <- refine(modules, job, "none", rough_sweeps)
  list(
    membership = membership, only_modules = TRUE,
    chosen_by = if (max(membership$labels) > 0) level_reasons[["modules"]]
  )
}

grouped_levels <- function(groups, modules, job) {
  columns <- best_groupings(groups, job$survey)
  levels <- lapply(columns, function(column) {
    start <- from_labels(groups$labels[, column], job, "misfits")
    with_orphans(merged_level(start, job, "misfits", "groups"), modules, job)
  })
  if (has_module_level(modules, groups$k[columns[1]])) {
    return(c(levels, list(module_level(modules, job))))
  }
  finest <- levels[[length(levels)]]$membership
  fine <- with_unexplained(finest, modules, job)
  c(levels, if (!identical(fine, finest)) {
    list(list(membership = fine, chosen_by = level_reasons[["modules"]]))
  })
}

domain_levels <- function(membership, job) {
  labels <- membership$labels
  cuts <- find_domains(
    factor_links(job$moments, membership, job$runtime),
    tabulate(labels, max(labels)), job$settings$signed, job$runtime
  )
  lapply(cuts, function(domains) {
    list(
      membership = from_labels(c(0L, domains)[labels + 1], job, "none"),
      chosen_by = level_reasons[["domains"]]
    )
  })
}
