# Several cohorts as one input, for a consensus.

is_cohort_list <- function(x) {
  is_chunk_list(x) && length(x) > 0 &&
    all(lengths(lapply(x, dim)) == 2 | vapply(x, isS4, TRUE))
}

# As prepare_input(), with the standardised `cohorts` beside their pool.
# `prepare(x, arg, adjust, unit)` reads one of them.
pooled_input <- function(x, options, adjust, unit, prepare, runtime) {
  if (length(x) < 2) {
    abort("size", "A consensus needs two or more cohorts, not ", length(x), ".")
  }
  args <- sprintf("x[[%d]]", seq_along(x))
  inputs <- Map(
    prepare, unname(x), args, per_cohort(adjust, x, "adjust"),
    per_cohort(unit, x, "unit")
  )
  variables <- check_cohort_names(inputs, args)
  shared <- Reduce(intersect, lapply(inputs, function(i) i$variables[i$used]))
  used <- variables %in% shared
  check_shared(shared, inputs[[2]]$variables, args[2])
  if (!all(used)) {
    inform(
      "Giving label 0 to ", count_of(sum(!used), "variable"),
      " that not every ",
      "cohort measures: ", name_list(variables[!used]), "."
    )
  }
  names <- names(x) %||% character(length(x))
  names <-
    make.unique(ifelse(nzchar(names), names, paste0("cohort_", seq_along(x))))
  cohorts <- lapply(stats::setNames(inputs, names), function(input) {
    subset_variables(
      input$samples, match(variables[used], input$variables[input$used])
    )
  })
  recipe <-
    new_recipe(variables[used], NULL, rep(1, sum(used)), na = options$na)
  recipe$assay <- inputs[[1]]$recipe$assay
  recipe$adjust <- fit_covariates(inputs[[1]])
  list(
    variables = variables, used = used, n = sum(sapply(inputs, `[[`, "n")),
    source = paste("variables of", length(x), "cohorts"), recipe = recipe,
    samples = pool_samples(cohorts, runtime), cohorts = cohorts,
    notes = unlist(Map(function(input, name) {
      if (!is.null(input$notes)) paste0(display_names(name), ": ", input$notes)
    }, inputs, names))
  )
}

# Names of columns serve every cohort; values come in a list.
per_cohort <- function(spec, x, arg) {
  if (!is_chunk_list(spec)) {
    return(rep(list(spec), length(x)))
  }
  by_name <- !is.null(names(spec)) && !is.null(names(x))
  if (length(spec) != length(x) ||
    (by_name && !setequal(names(spec), names(x)))) {
    abort("size", "`", arg, "` must have one element for each cohort.")
  }
  unname(if (by_name) spec[names(x)] else spec)
}

# Returns the variables of all cohorts. They are matched by name, so made-up
# names serve only if the cohorts agree in all of them.
check_cohort_names <- function(inputs, args) {
  variables <- lapply(inputs, `[[`, "variables")
  for (i in seq_along(inputs)) {
    if (all(vapply(variables, identical, logical(1), variables[[i]]))) break
    given <- inputs[[i]]$recipe$given_names
    if (anyDuplicated(given)) abort_repeated(given[duplicated(given)], args[i])
    if (identical(variables[[i]], repair_names(NULL, length(variables[[i]])))) {
      abort(
        "names", "`", args[i], "` has no variable names, so it cannot be ",
        "matched with cohorts that have other variables."
      )
    }
  }
  unique(unlist(variables))
}

# Each cohort counts by its degrees of freedom.
pool_samples <- function(cohorts, runtime) {
  degrees <- vapply(cohorts, `[[`, numeric(1), "degrees")
  shares <- degrees / sum(degrees)
  p <- length(cohorts[[1]]$sd)
  if (all(vapply(cohorts, has_samples, logical(1)))) {
    values <-
      join_blocks(Map(function(x, w) sqrt(w) * x$values, cohorts, shares))
    design <- as.matrix(Matrix::bdiag(lapply(cohorts, `[[`, "basis")))
    pooled <- standardize(values, runtime, design = design)
  } else {
    check_covariance_memory(p, 3)
    pooled <- list(correlation = 0, degrees = sum(degrees))
    for (i in seq_along(cohorts)) {
      pooled$correlation <- pooled$correlation +
        shares[[i]] * core_correlation(cohorts[[i]], runtime)
    }
  }
  replace(pooled, "sd", list(rep(1, p)))
}
