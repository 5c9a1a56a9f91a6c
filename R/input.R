# The way in for the estimators of variable clusters.

transforms <- c("none", "rank", "counts", "clr", "ordinal")
na_rules <- c("fail", "omit", "impute", "pairwise")

# The shared arguments that say how the data `x` are read.
input_options <- function(x, transform, na, assay, variables_in,
                          compare = "auto", features = NULL) {
  checked <- check_choice(transform, transforms)
  if (length(transform) > 1) {
    checked <- default_transform(if (is_cohort_list(x)) x[[1]] else x, assay)
  }
  list(
    transform = checked, na = check_choice(na, na_rules), assay = assay,
    variables_in = check_choice(variables_in, c("columns", "rows")),
    compare = check_choice(compare, c("auto", "within", "between")),
    features = check_features(features)
  )
}

check_features <- function(features) {
  if (is.null(features) || (is.character(features) && !anyNA(features))) {
    return(unique(features))
  }
  if (!is_within(features, min_variables, Inf, FALSE)) {
    abort_argument("features", "names, or one number of at least 3", features)
  }
  check_whole(features)
}

# The arguments of the calling estimator that describe the samples.
about_samples <- function(frame = parent.frame()) {
  mget(c("adjust", "unit", "weights", "samples"), frame)
}

# The way in for all variable estimators. Returns a new_input(),
# with the `notes` and more of with_cautions(). An estimator that `streams`
# needs only correlations, so that data on disk can stay there. A `robust` one
# also gets the samples `scaled` to about one length. `about` is what the user
# has said about the samples.
prepare_input <- function(x, options, runtime, arg = "x", about = list(),
                          streams = FALSE, robust = FALSE) {
  if (is.null(about$unit) && any(options[["compare"]] != "auto")) {
    abort("argument", "`compare` needs `unit`: the source of each sample.")
  }
  # See is_scalable().
  scales <- robust && !are_many(options$cohorts)
  if (inherits(x, "covclust_covariance") && is.null(options$features)) {
    input <- input_from_covariance(x, options, about, runtime, arg)
    input <- with_noise_checked(report_constant(input, options, arg), runtime)
    return(c(input, if (scales) list(scaled = input$samples)))
  }
  options[c("streams", "robust")] <- list(streams, robust)
  table <- described_table(x, options, arg, about)
  block <- first_block(table, options, runtime)
  suggest_counts(block, options)
  input <- learn_input(table, options, runtime, block)
  input <- report_constant(input, options, arg)
  if (!isTRUE(options$skips_cautions)) {
    input <- with_cautions(input, block, options, runtime)
  }
  if (scales) input <- with_scaled_samples(input, runtime)
  input$samples <- with_correlations(input$samples, runtime)
  input$notes <- c(input$notes, unseen_pairs_note(input$samples))
  only_features(input)
}

# The table of `x`, with all that is known `about` its samples.
described_table <- function(x, options, arg, about) {
  if (inherits(x, "covclust_covariance")) {
    abort("argument", "`features` needs samples. Subset the matrix instead.")
  }
  options$exclude <- annotation_columns(x, about)
  with_features(read_table(x, options, arg), options$features) |>
    with_sheet(about) |>
    with_given_covariates(about$adjust, options$na) |>
    with_units(about$unit) |>
    with_given_weights(about$weights) |>
    without_weightless()
}

# Sets the variables that are `wanted`, if they are given by name.
with_features <- function(table, features) {
  if (!is.character(features)) {
    return(table)
  }
  features <- respell(features, table$variables, "features")
  table$wanted <- intersect(features, table$variables)
  absent <- setdiff(features, table$wanted)
  if (length(table$wanted) < min_variables) {
    abort(
      "names", "`features` names ", count_of(length(table$wanted), "variable"),
      " of `", table$arg, "`, whose names begin ",
      name_list(table$variables, 3), ". At least ", min_variables,
      " are needed."
    )
  }
  if (length(absent) > 0) {
    inform("`", table$arg, "` lacks the features ", name_list(absent), ".")
  }
  table
}

# The fit is of the features alone, but remembers all that were `measured`.
only_features <- function(input) {
  kept <- input$is_feature
  if (!all(kept)) {
    input$recipe$measured <- input$variables
    input$recipe$given_names <- input$recipe$given_names[kept]
    input$variables <- input$variables[kept]
    input$used <- input$used[kept]
  }
  input
}

# Of several `cohorts`, only their pool knows which variables get label 0.
report_constant <- function(input, options, arg) {
  varying <- sum(input$used)
  if (varying < min_variables) {
    abort(
      "size", "`", arg, "` has ",
      count_of(varying, "variable that varies", "variables that vary"),
      "; at least ", min_variables, " are needed."
    )
  }
  asked <- input$is_feature %||% TRUE
  rare <- input$variables %in% input$rare & asked
  left_out <- function(which, noun, reason = NULL) {
    if (any(which) && is.null(options[["cohorts"]])) {
      inform(
        "Giving label 0 to ", count_of(sum(which), noun), reason, ": ",
        name_list(input$variables[which]), "."
      )
    }
  }
  left_out(!input$used & !rare & asked, "constant variable")
  left_out(rare, "variable", " seen in too few samples")
  input
}
