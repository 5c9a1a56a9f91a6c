# Data that meet a fit after it was made. Every function that takes such data
# gets its table from read_later(), and then its samples either on the fit's
# scale or on their own.

# The arguments by which the user says how later data are read.
reading_arguments <- function(frame = parent.frame()) {
  names <-
    c("adjust", "unit", "na", "assay", "variables_in", "along", "samples")
  reading <- mget(intersect(names, ls(frame)), frame)
  if (is_string(reading$samples)) {
    reading$samples <- annotation_file(reading$samples)
  }
  reading
}

# Reads `x` if it is a path. A caller that needs its table several times does
# this first, and so reads the file once.
open_later <- function(fit, x, arg, reading) {
  if (missing(x) || is.null(x)) {
    abort("argument", "`", arg, "` is needed: a fit does not hold its data.")
  }
  if (!inherits(fit, "covclust_variables")) {
    return(x)
  }
  suppressMessages(open_data(x, arg = arg, orient = function(cells) {
    given_orientation(reading$variables_in)(cells) %||%
      later_orientation(fit, cells)
  }))
}

# The table of `x`, with its covariates and units, and the `recipe` to apply.
# Covariates that are fitted `afresh` need not be the fit's.
read_later <- function(fit, x, arg, reading, afresh = FALSE) {
  x <- open_later(fit, x, arg, reading)
  if (inherits(x, "covclust_covariance")) {
    abort("type", "`", arg, "` must hold samples, not a covariance matrix.")
  }
  na <- later_na(fit, reading$na)
  if (inherits(fit, "covclust_array")) {
    check_no_annotation(reading$adjust, reading$assay)
    table <- with_sheet(later_array(fit, x, arg, reading$along), reading)
  } else {
    table <- with_sheet(later_source(fit, x, arg, reading), reading)
    afresh <- afresh || is_consensus(fit)
    table <- with_fit_covariates(table, fit, reading$adjust, na, afresh)
  }
  table$recipe <- replace(fit$recipe, "na", na)
  table$transform <- fitted_transform(fit)
  table$fitted <- measured_variables(fit) %||% table$variables
  with_fit_units(table, fit, reading$unit)
}

measured_variables <- function(fit) {
  fit$recipe[["measured"]] %||% names(fit$labels)
}

later_na <- function(fit, na) {
  rules <- setdiff(na_rules, if (inherits(fit, "covclust_array")) "pairwise")
  check_choice(na %||% fit$recipe$na, rules, "na")
}

is_consensus <- function(fit) !is.null(fit[["cohorts"]])

# A fit of a covariance() object has its transform only in the recipe.
fitted_transform <- function(fit) {
  recipe <- fit$recipe
  c(
    recipe$scaling$transform, if (!is.null(recipe$knots)) "rank",
    if (isTRUE(recipe$latent)) "ordinal", fit$settings$transform
  )[1]
}

# The table of the `wanted` variables, and of the others if the depth is read
# from them.
want_variables <- function(table, wanted) {
  locate_variables(wanted, table$variables, table$arg)
  needed <- if (is_scaled(table$transform)) table$fitted else wanted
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
    transform = table$transform, na = recipe$na, scaling = recipe$scaling,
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

# The same for all of the fit's variables that `x` has. It may be a covariance
# matrix.
second_input <- function(fit, x, arg, reading, runtime) {
  if (inherits(x, "covclust_covariance")) {
    options <- list(transform = "none", assay = reading$assay)
    about <- list(adjust = reading$adjust, unit = reading$unit)
    return(prepare_input(x, options, runtime, arg, about))
  }
  table <- read_later(fit, x, arg, reading, afresh = TRUE)
  correlated_input(table, shared_variables(table), runtime)
}

shared_variables <- function(table) {
  shared <- intersect(table$variables, table$recipe$variables)
  check_shared(shared, table$variables, table$arg)
  shared
}
