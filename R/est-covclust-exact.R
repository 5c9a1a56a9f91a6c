# The one level of covclust() at which its model holds, if there is one.

# A start for where the model holds. The plain components weigh the factors as
# the likelihood does.
ward_start <- function(k, job) {
  seeds <- seed_variables(job$survey, k)
  points <- leading_columns(job$survey$components, k)[seeds, , drop = FALSE]
  labels <- integer(length(job$moments$sd))
  labels[seeds] <-
    core_ward_directions(points, k, job$settings$signed, job$runtime)
  from_labels(labels, job, "all")
}

# Among far more variables than samples, each cluster can be split along noise
# in a way that looks real. So the merges are decided on at most so many.
max_merged_variables <- 3000

merged_start <- function(job) {
  start <- function(job) {
    merged_level(ward_start(most_groups(job$survey), job), job, "all", "exact")
  }
  p <- length(job$moments$sd)
  if (p <= max_merged_variables || !has_samples(job$moments)) {
    return(start(job))
  }
  some <-
    seed_variables(job$survey, most_groups(job$survey), max_merged_variables)
  part <- job
  part$moments <- subset_variables(job$moments, some)
  part$survey <-
    survey_factors(part$moments, NULL, job$settings$signed, job$runtime)
  level <- start(part)
  labels <- replace(integer(p), some, level$membership$labels)
  level$membership <- from_labels(labels, job, "all")
  level
}

# The one level at which the model holds, or NULL. It starts from too many
# clusters, and merges them. Modules are added if that is what it takes.
exact_level <- function(modules, job) {
  level <- merged_start(job)
  start <- with_unexplained(level$membership, modules, job)
  if (!fits_well(start, job)) {
    return(NULL)
  }
  if (!identical(start, level$membership)) {
    level <- merged_level(start, job, "all", "exact")
  }
  level$membership <- refine(level$membership, job, "all")
  holds <- fits_well(level$membership, job) &&
    length(unexplained_modules(level$membership, modules, job)) == 0
  if (holds) level
}
