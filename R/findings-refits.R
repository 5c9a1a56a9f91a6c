# Fitting the same estimator again, to some of the samples.

# Plain samples x variables values, so that workers need no package but this.
# Unless they must be `whole`, they may lack some of the fit's variables.
resampling_data <- function(fit, x, reading, runtime, whole = TRUE) {
  if (is_consensus(fit)) abort_consensus()
  table <- later_table(read_later(fit, x, "x", reading))
  if (is.null(table$shape)) {
    wanted <- if (whole) fit$recipe$variables else shared_variables(table)
    table <- load_table(with_fit_weights(want_variables(table, wanted)))
    dimnames(table$values) <- list(NULL, table$variables)
  } else {
    check_no_annotation(reading$unit, NULL)
  }
  table <- apply_gaps(table, table$recipe, runtime)
  list(
    values = table$values, shape = table$shape, covariates = table$covariates,
    units = row_units(table), na = table$recipe$na, rows = table$rows,
    weights = given_weights(table), count = table$count,
    samples = table$samples[table$rows]
  )
}

abort_consensus <- function() {
  abort(
    "unsupported", "A consensus is refitted only by `cluster_stability()`, ",
    "from four or more cohorts or units. Its `cohort_strength` and ",
    "`cluster_preservation()` show how well each cluster holds."
  )
}

# As read_cohorts(), for a list or for stacked units.
resampling_subjects <- function(fit, x, reading, runtime) {
  if (fit$estimator != "covclust") {
    abort(
      "unsupported", "Only `covclust()` is fitted to a list. Stack the ",
      "samples, and give `unit`."
    )
  }
  settings <- fit$settings
  if (!is.null(settings$features)) settings$features <- fit$recipe$variables
  told <- Filter(length, reading[c("na", "assay", "variables_in")])
  settings[names(told)] <- told
  if (is_cohort_list(x)) {
    about <- list(
      adjust = reading$adjust %||% fit$recipe[["adjust"]],
      unit = reading$unit %||% if (is_consensus(fit)) fit$recipe$units$column,
      weights = fit$recipe[["weights"]]$column
    )
    if (is.null(about$unit)) settings$compare <- "auto"
  } else {
    table <- later_table(read_later(fit, x, "x", reading))
    table <- load_table(want_variables(table, shared_variables(table)))
    dimnames(table$values) <- list(NULL, table$variables)
    rows <- split(seq_along(table$rows), row_units(table) %||% 1)
    x <- lapply(rows, function(own) table$values[own, , drop = FALSE])
    about <- list(adjust = lapply(rows, covariate_rows, data = table))
    settings[c("variables_in", "compare", "assay")] <-
      list("columns", "auto", NULL)
  }
  if (!are_many(length(x))) abort_consensus()
  suppressMessages(
    read_cohorts(x, settings, about, estimator_input, runtime),
    "covclust_message"
  )
}

without_remarks <- function(code) {
  suppressWarnings(suppressMessages(code), "covclust_warning")
}

# How to refit to a `fraction` of the `data`, and at which `level`.
refit_plan <- function(fit, data, fraction) {
  fit$settings$na <- data$na
  fit$settings$compare <- if (!is.null(data$units)) fit$recipe$units$compared
  fit$settings$features <-
    if (!is.null(fit$settings$features)) fit$recipe$variables
  list(
    estimator = fit$estimator, arguments = refit_arguments(fit, fraction),
    level = shown_name(fit)
  )
}

# The settings that the fit's estimator and method take.
refit_arguments <- function(fit, fraction) {
  settings <- fit$settings
  if (identical(settings$weights, "given")) {
    abort(
      "unsupported", "A fit does not keep its weight matrices, so it cannot ",
      "be refitted."
    )
  }
  thresholds <- c("alpha", "delta", "lambda", "kappa")
  for (name in intersect(thresholds, names(settings))) {
    settings[name] <- rapply(
      settings[name], function(x) x / sqrt(fraction), "numeric",
      how = "replace"
    )
  }
  owners <- method_arguments[[fit$estimator]]
  foreign <- unlist(owners[names(owners) != settings$method])
  reading <- c("assay", "variables_in", "along", "keys", "value", "level")
  accepted <- names(formals(get(fit$estimator, mode = "function")))
  settings[setdiff(intersect(names(settings), accepted), c(foreign, reading))]
}

covariate_rows <- function(data, rows) {
  if (!is.null(data$covariates)) list2DF(lapply(data$covariates, `[`, rows))
}

refit_rows <- function(rows, data, plan, threads) {
  x <- data$values[rows, , drop = FALSE]
  if (!is.null(data$shape)) {
    x <- array(
      t(x), unname(c(lengths(data$shape), length(rows))),
      c(data$shape, list(NULL))
    )
  }
  arguments <- plan$arguments
  arguments$adjust <- covariate_rows(data, rows)
  arguments$unit <- data$units[rows]
  if (!is.null(data$weights)) arguments$weights <- data$weights[rows]
  estimate <- get(plan$estimator, mode = "function")
  refit <- function(...) estimate(x, ..., threads = threads, progress = FALSE)
  at_level(without_remarks(do.call(refit, arguments)), plan$level)
}
