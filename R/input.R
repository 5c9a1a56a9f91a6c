# The way in for the estimators of variable clusters.

# Fisher's test of a correlation needs four samples, and every estimator
# compares two variables through a third.
min_samples <- 4
min_variables <- 3

transforms <- c("none", "rank", "counts", "clr", "ordinal")
na_rules <- c("fail", "omit", "impute", "pairwise")

# The shared arguments that say how the data `x` are read.
input_options <- function(x, transform, na, assay, variables_in) {
  if (missing(x)) abort("argument", "`x` is missing: pass the data.")
  checked <- check_choice(transform, transforms)
  if (is_cohort_list(x)) x <- x[[1]]
  list(
    transform = if (length(
      transform
    ) > 1) default_transform(x, assay) else checked,
    na = check_choice(na, na_rules), assay = assay,
    variables_in = check_choice(variables_in, c("columns", "rows"))
  )
}

# The way in for all variable estimators. Returns a list of
#   variables  all names, in input order
#   used       which of them vary; only those are in `samples`
#   n, source  the number of samples, and what the variables were in `x`
#   recipe     how to standardise new data: see standardize_newdata()
#   samples    the standardised data, or their correlations
#   notes      cautions for the fit; see with_cautions()
# Data on disk become correlations if the estimator `streams`.
prepare_input <- function(x, options, runtime, arg = "x", adjust = NULL,
                          unit = NULL, streams = FALSE) {
  if (inherits(x, "covclust_covariance")) {
    input <- input_from_covariance(x, options, c(adjust, unit), runtime, arg)
    return(with_noise_checked(report_constant(input, arg), runtime))
  }
  options$exclude <- c(options$exclude, annotation_columns(x, adjust, unit))
  table <- read_table(x, options, arg)
  table <- with_units(with_given_covariates(table, adjust, options$na), unit)
  input <- if (streams) streamed_input(table, options, runtime, arg)
  if (!is.null(input)) {
    return(report_constant(input, arg))
  }
  table <- transformed_table(table, options, runtime, arg)
  input <- report_constant(input_from_table(table, options, runtime), arg)
  input <- with_cautions(input, table, options, runtime)
  with_final_moments(input, table, options, runtime)
}

transformed_table <- function(table, options, runtime, arg) {
  table <- clean_table(table, options, runtime, arg)
  if (arg == "x") suggest_counts(table$facts, options)
  if (!is_scaled(options$transform)) {
    return(table)
  }
  scale_table(table, options$transform, runtime, arg)
}

input_from_table <- function(table, options, runtime) {
  used <- table$varies
  values <- if (all(used)) table$values else table$values[, used, drop = FALSE]
  knots <- NULL
  if (options$transform == "rank") {
    scores <- normal_scores(values, runtime)
    values <- scores$values
    knots <- scores$knots
  }
  covariates <- with_depth_terms(table, table$scaling)
  samples <- whole <- standardize_adjusted(values, covariates, runtime)
  units <- row_units(table)
  if (anyDuplicated(units) && ncol(values) > 1) {
    samples <- unit_samples(values, whole$design, units, runtime)
  }
  if (any(samples$sd == 0 | whole$sd == 0)) {
    # The covariates or the units explain these variables completely.
    table$varies[used] <- samples$sd > 0 & whole$sd > 0
    return(input_from_table(table, options, runtime))
  }
  samples$sd <- whole$sd
  recipe <- new_recipe(
    table$variables[used], whole$center, whole$sd, knots, options$na,
    whole$adjustment
  )
  new_input(table, used, samples, recipe)
}

# The recipe also gets all that says how the table was read.
new_input <- function(table, used, samples, recipe) {
  reading <- list(
    assay = table$assay, levels = table$levels, scaling = table$scaling,
    given_names = if (!identical(table$given_names, table$variables)) {
      table$given_names
    },
    units = if (!is.null(samples$compared)) unit_recipe(table, samples$compared)
  )
  list(
    variables = table$variables, used = used, n = length(table$rows),
    source = table$source, samples = samples, rare = table$rare,
    recipe = c(recipe, Filter(length, reading))
  )
}

with_final_moments <- function(input, table, options, runtime) {
  samples <- input$samples
  if (identical(samples$compared, "between")) {
    # Means over the units have no gaps, and are no longer ordered answers.
    return(input)
  }
  special <- special_correlations(samples, table, input$used, options, runtime)
  if (!is.null(special)) {
    input$samples <- as_given_moments(special, samples$sd)
    if (any(special$sizes < 3)) {
      input$notes <- c(input$notes, paste(
        "Some pairs of variables were hardly ever observed together. They",
        "count as unrelated, which can divide a cluster."
      ))
    }
  } else if (options$transform == "clr" &&
    length(samples$sd) <= max_closed_parts) {
    input$samples <- reopened_moments(samples, runtime)
  }
  input
}

check_sample_count <- function(n, arg, least = min_samples) {
  if (n < least) {
    abort(
      "size", "`", arg, "` has ", count_of(n, "sample"), "; at least ", least,
      " are needed."
    )
  }
}

report_constant <- function(input, arg) {
  varying <- sum(input$used)
  if (varying < min_variables) {
    abort(
      "size", "`", arg, "` has ",
      count_of(varying, "variable that varies", "variables that vary"),
      "; at least ", min_variables, " are needed."
    )
  }
  rare <- input$rare %||% FALSE
  left_out <- function(which, noun, reason = NULL) {
    if (any(which)) {
      inform(
        "Giving label 0 to ", count_of(sum(which), noun), reason, ": ",
        name_list(input$variables[which]), "."
      )
    }
  }
  left_out(!input$used & !rare, "constant variable")
  left_out(rare, "variable", " seen in too few samples")
  input
}

# Extends a vector over the used variables to all, with zeros and names.
over_variables <- function(values, input) {
  full <- vector(typeof(values), length(input$used))
  full[input$used] <- values
  stats::setNames(full, input$variables)
}

# The same for a matrix with a column for each cluster.
rows_over_variables <- function(x, input) {
  x <- expand_rows(x, input$used)
  dimnames(x) <- list(input$variables, cluster_names(ncol(x)))
  x
}
