# How a fit reads the data that it is given later.

# The fit, set to read plain tables as the user now says. Cohorts have no common
# scale, so a consensus takes that of the data `x` themselves.
reading_fit <- function(fit, x, variables_in, adjust = NULL, na = NULL,
                        assay = NULL) {
  check_fit(fit)
  if (!is.null(variables_in)) {
    fit$recipe$variables_in <- check_choice(variables_in, c("columns", "rows"))
  }
  if (!is_consensus(fit) || missing(x) || is.null(x) ||
    inherits(x, "covclust_covariance")) {
    return(fit)
  }
  with_own_recipe(fit, x, adjust, na, assay)
}

with_own_recipe <- function(fit, x, adjust, na, assay) {
  options <- list(
    transform = fit$settings$transform, na = new_na(fit, na),
    assay = assay %||% fit_assay(fit, x, "x"), keep = names(fit$labels)
  )
  if (!is_container(x)) options$variables_in <- new_orientation(fit, x)
  if (is.data.frame(x)) options$exclude <- other_columns(x, fit)
  input <- suppressMessages(prepare_input(
    x, options, new_runtime(progress = FALSE), "x",
    adjust %||% fit$recipe$adjust
  ))
  recipe <- input$recipe
  if (!is.null(recipe$scaling)) recipe$scaling$variables <- input$variables
  recipe$given_names <- fit$recipe$given_names
  recipe$variables_in <- options$variables_in
  fit$recipe <- recipe
  fit
}

is_consensus <- function(fit) !is.null(fit[["cohorts"]])

check_has_variables <- function(fit, what) {
  if (!inherits(check_fit(fit), "covclust_variables")) {
    abort(
      "unsupported", what,
      " needs a fit of variables measured on samples, but ",
      "this one is of ",
      if (fit$estimator == "pabm") "a network." else "an array."
    )
  }
}
