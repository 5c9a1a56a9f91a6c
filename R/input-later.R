# Data that meet a fit after it was made. Every function that takes such data
# calls read_later(), and gets their samples on the fit's scale or on their own.

# The arguments by which the user says how later data are read.
reading_arguments <- function(frame = parent.frame()) {
  names <-
    c("adjust", "unit", "na", "assay", "variables_in", "along", "samples")
  told <- mget(intersect(names, ls(frame)), frame)
  if (is_string(told$samples)) told$samples <- annotation_file(told$samples)
  told
}

# Reads `x`, once, as a list of the `fit`, what the user has `told`, and the
# `source`: a table with the fit's `recipe`, or else a covariance matrix. An
# entry point that is passed such a list reads nothing.
read_later <- function(fit, x, arg, told = reading_arguments(parent.frame())) {
  check_data_given(x, arg)
  if (is_cohort_list(with_paths_listed(x))) abort_subject_list(arg)
  if (inherits(x, "covclust_later")) {
    if (is.null(told$samples)) {
      return(x)
    }
    x <- x$source
  } else if (!inherits(x, "covclust_covariance")) {
    recipe <- replace(updated_recipe(fit), "na", later_na(fit, told$na))
    if (inherits(fit, "covclust_array")) {
      check_no_annotation(told$adjust, told$assay)
      x <- later_array(fit, x, arg, told$along)
    } else {
      x <- later_source(fit, recipe, x, arg, told)
    }
    x$recipe <- recipe
    x$fitted <- recipe[["measured"]] %||% x$variables
  }
  structure(
    list(fit = fit, told = told, arg = arg, source = with_sheet(x, told)),
    class = "covclust_later"
  )
}

check_data_given <- function(x, arg) {
  if (missing(x) || is.null(x)) {
    abort("argument", "`", arg, "` is needed: a fit does not hold its data.")
  }
}

abort_subject_list <- function(arg) {
  abort(
    "type", "`", arg, "` is a list of data sets. Each would be centred by ",
    "itself, which leaves nothing to test in their scores. For subjects' ",
    "scans, compare their correlations: use `test_design(measure = ",
    "\"connectivity\")`, or `design` in `write_report()`. For cohorts, pass ",
    "one at a time."
  )
}

# The table with its covariates and units. Covariates that are fitted `afresh`
# need not be the fit's.
later_table <- function(later, afresh = FALSE) {
  table <- later$source
  if (inherits(table, "covclust_covariance")) {
    abort("type", "`", later$arg, "` must hold samples, not covariances.")
  }
  if (is.null(table$shape)) {
    afresh <- afresh || is_consensus(later$fit)
    table <- with_fit_covariates(table, later$told$adjust, afresh)
  }
  with_fit_units(table, later$told$unit)
}

later_na <- function(fit, na) {
  rules <- setdiff(na_rules, if (inherits(fit, "covclust_array")) "pairwise")
  check_choice(na %||% fit$recipe$na, rules, "na")
}

is_consensus <- function(fit) !is.null(fit[["cohorts"]])

# The table of the `wanted` variables, and of the others if the depth is read
# from them.
want_variables <- function(table, wanted) {
  locate_variables(wanted, table$variables, table$arg)
  needed <- if (is_scaled(table$recipe$transform)) table$fitted else wanted
  table <- take_variables(table, table$variables %in% needed)
  table$wanted <- wanted
  if (!is.null(table$recipe$scaling)) report_panel(table, table$recipe$scaling)
  table
}

# A list of `f(block, ..., runtime)` for the blocks of the `wanted` variables,
# each with its samples `standardized` as the fit's were.
map_on_fit_scale <- function(table, wanted, f, ..., runtime) {
  table <- want_variables(table, wanted)
  map_blocks(table, apply_recipe, f, ..., runtime = runtime)
}

apply_recipe <- function(block, f, ..., runtime) {
  f(run_pipeline("apply", block, block$recipe, runtime), ..., runtime = runtime)
}

# As learn_input(), for the `wanted` variables: the steps are those of the fit,
# but learn their means, slopes and scales from these samples. If it `streams`,
# only correlations are needed.
own_scale_input <- function(table, wanted, runtime, streams = TRUE) {
  recipe <- table$recipe
  if (isTRUE(table$lacks_units)) {
    inform(
      "The fit's samples came in units, but those of `", table$arg, "` are ",
      "taken as independent. If they are not, pass their units in `unit`."
    )
    table$lacks_units <- FALSE
  }
  options <- list(
    transform = recipe$transform, na = recipe$na, scaling = recipe$scaling,
    compared = recipe[["units"]]$compared, streams = streams
  )
  table <- without_weightless(with_fit_weights(want_variables(table, wanted)))
  table$recipe <- NULL
  if (is.null(recipe$scaling)) table$fitted <- NULL
  learn_input(table, options, runtime)
}

# The same, with the correlations of the kind that the fit was made from.
correlated_input <- function(table, wanted, runtime) {
  input <- own_scale_input(table, wanted, runtime)
  replace(input, "samples", list(with_correlations(input$samples, runtime)))
}

# The same for all of the fit's variables that the data have, or for a
# covariance matrix.
second_input <- function(later, runtime) {
  if (inherits(later$source, "covclust_covariance")) {
    options <- list(transform = "none", assay = later$told$assay)
    about <- later$told[intersect(c("adjust", "unit"), names(later$told))]
    return(prepare_input(later$source, options, runtime, later$arg, about))
  }
  table <- later_table(later, afresh = TRUE)
  correlated_input(table, shared_variables(table), runtime)
}

shared_variables <- function(table) {
  shared <- intersect(table$variables, table$recipe$variables)
  check_shared(shared, table$variables, table$arg)
  shared
}
