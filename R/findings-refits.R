# Fitting the same estimator again, to some of the samples.

# Plain samples x variables values, so that workers need no package but this.
# Unless they must be `whole`, they may lack some of the fit's variables.
resampling_data <- function(fit, x, reading, runtime, whole = TRUE) {
  if (is_consensus(fit)) {
    abort(
      "unsupported", "A consensus is not refitted. Its `cohort_strength` and ",
      "`cluster_preservation()` show how well each cluster holds."
    )
  }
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
  fit <- suppressWarnings(
    suppressMessages(do.call(refit, arguments)), "covclust_warning"
  )
  at_level(fit, plan$level)
}
