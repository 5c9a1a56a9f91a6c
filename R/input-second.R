# A second data set, read as the fit's was but on its own scale.

# As prepare_input(), for only those variables that the fit has too. If `plain`,
# samples are never replaced by special correlations, and units are needed.
cohort_input <- function(fit, newdata, adjust, unit, na, assay, runtime,
                         arg = "newdata", plain = FALSE) {
  options <- list(transform = fit$settings$transform, na = new_na(fit, na))
  if (inherits(newdata, "covclust_covariance")) {
    options$transform <- "none"
    return(
      prepare_input(
        newdata, c(options, assay = assay), runtime, arg, adjust, unit
      )
    )
  }
  table <- load_table(read_new_table(fit, newdata, assay, arg), arg)
  fitted <- fit_covariates(fit)
  if (is.null(adjust) && !is.null(fitted)) {
    if (all(fitted %in% names(table$annotation))) {
      adjust <- fitted
    } else {
      inform(
        "The fit was adjusted for ", name_list(fitted), ", but `", arg,
        "` is not. Pass its covariates in `adjust`."
      )
    }
  }
  shared <- intersect(table$variables, fit$recipe$variables)
  check_shared(shared, table$variables, arg)
  table <-
    select_variables(scale_new_table(table, fit, runtime, arg), shared, arg)
  table <- with_given_covariates(table, adjust, options$na)
  table <- with_fit_units(table, fit, unit, needed = plain)
  table <- clean_table(table, options, runtime, arg)
  if (!is.null(table$scaling)) {
    table$scaling$range <- range(table$depth[table$rows])
  }
  input <- input_from_table(table, options, runtime)
  if (identical(input$samples$compared, "within")) {
    input$units <- row_units(table)
  }
  if (plain) input else with_final_moments(input, table, options, runtime)
}

check_shared <- function(shared, present, arg = "newdata") {
  if (length(shared) < min_variables) {
    abort(
      "names", "`", arg, "` has ", count_of(length(shared), "variable"),
      " of the fit; at least ", min_variables, " are needed. Its names begin ",
      name_list(present, 3), "."
    )
  }
}
