# The two groups of cluster_differences().

# Both groups as samples, or both as subjects if either is a list or both have
# units that are large enough.
read_groups <- function(fit, parts, reading, runtime) {
  told <- lapply(parts, function(x) replace(reading, names(x$about), x$about))
  data <- lapply(parts, `[[`, "data")
  args <- c(a = "a", b = "b")
  if (!any(vapply(data, is_cohort_list, NA))) {
    data <- Map(read_later, list(fit), data, args, told)
    found <- with_remarks({
      a <- read_group(data[[1]], NULL, runtime)
      list(a = a, b = read_group(data[[2]], a$samples$compared, runtime))
    })
    subjects <- lapply(found$value, function(x) x$samples[["subjects"]])
    if (any(lengths(subjects) == 0)) {
      for (text in found$said) inform(text)
      return(found$value)
    }
  }
  groups <- Map(subject_group, data, args, list(fit), told, list(runtime))
  stats::setNames(groups, args)
}

# The members that most of the subjects have, and each subject's `cohesion`.
subject_group <- function(x, arg, fit, reading, runtime) {
  subjects <- read_subjects(fit, x, arg, reading, needs_units)
  weights <- member_weights(fit, names(fit$labels))
  found <- map_subjects(
    subjects, subject_cohesion, fit$labels, weights, fit$k,
    runtime = runtime
  )
  seen <- lengths(found$values) > 0
  each <- function(name) lapply(found$values[seen], `[[`, name)
  counts <- tabulate(
    match(unlist(each("members")), names(fit$labels)), length(fit$labels)
  )
  cohesion <- do.call(rbind, unname(each("cohesion")))
  if (are_fitted_subjects(cohesion, fit)) abort_fitted_group(arg)
  table <- found$table
  units <- table$samples
  if (!is.null(table[["units"]])) units <- table$unit_names[table$units]
  list(
    variables = names(fit$labels), used = counts >= max(quorum(sum(seen)), 1),
    cohesion = cohesion, degrees = found$degrees[seen],
    units = units[table$rows[seen]],
    covariates = table$covariates[seen, , drop = FALSE]
  )
}

# The fitted subjects have the fitted strengths, in whatever order.
are_fitted_subjects <- function(cohesion, fit) {
  fitted <- fit[["cohort_strength"]]^2
  length(fitted) > 0 && length(fitted) == length(cohesion) && isTRUE(all.equal(
    sort(fitted), sort(pmax(cohesion, 0)),
    tolerance = 1e-4
  ))
}

subject_cohesion <- function(samples, members, ..., runtime) {
  r <- mean_correlations(samples, members, ..., runtime = runtime)
  list(members = members, cohesion = diag(r))
}

# Adds the `units` of the group's rows by name, if they are known. The second
# group is `compared` as the first was.
read_group <- function(later, compared, runtime) {
  table <- later_table(later, afresh = TRUE)
  check_has_units(table)
  if (!is.null(compared)) table$recipe$units$compared <- compared
  group <- own_scale_input(table, shared_variables(table), runtime, FALSE)
  codes <- table[["units"]][group$rows]
  if (identical(group$samples$compared, "between")) codes <- unique(codes)
  group$units <- table$unit_names[codes] %||% codes
  if (identical(group$samples$compared, "within")) {
    # The samples of a unit have lost all trace of what is fixed within it.
    rows <- match(group$rows, table$rows)
    covariates <- table$covariates[rows, , drop = FALSE]
    group$covariates <- Filter(\(x) follows(x, codes), covariates)
  }
  if (is.null(codes)) {
    group$units <- NULL
    caution_serial(
      checked_part(group$samples),
      "Shuffling does not allow for that, so the p-values are too small."
    )
  }
  check_not_fitted(group, later$fit, later$arg)
}

# The fitted samples have the fitted means, which no others of their number do.
check_not_fitted <- function(group, fit, arg) {
  places <- match(group$recipe$variables, fit$recipe$variables)
  scales <- group$recipe$scale / fit$recipe$scale[places] - 1
  shifts <-
    (group$recipe$center - fit$recipe$center[places]) / group$recipe$scale
  same <- mean(c(scales, shifts)^2) < 0.01 / group$n
  if (!is.null(fit$recipe$knots) && !is.null(group$recipe$knots)) {
    # Normal scores all have the same means, so their quantiles decide.
    quantiles <- fit$recipe$knots$values[, places]
    same <- isTRUE(all.equal(group$recipe$knots$values, quantiles))
  }
  if (group$n == fit$n && same && !is_consensus(fit)) {
    abort_fitted_group(arg)
  }
  group
}

abort_fitted_group <- function(arg) {
  abort(
    "unsupported", "The clusters seem to have been fitted to `", arg,
    "` alone, so they would hold together better there by chance. Fit them ",
    "to both groups together, or to other data."
  )
}
