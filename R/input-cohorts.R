# The cohorts or subjects of a list, each as an input of its own.

# `prepare` is prepare_input(), or a function like it.
read_cohorts <- function(x, options, about, prepare, runtime) {
  if (length(x) < 2) {
    abort("size", "A consensus needs two or more cohorts, not ", length(x), ".")
  }
  parts <- stats::setNames(list_parts(x, "x", about), part_names(x, "cohort_"))
  # Data in memory would only be sent to a worker and back.
  workers <- if (has_loaders(parts)) future_workers() else 0
  each <- function(parts, f, ...) {
    map_parts(parts, f, options, ..., runtime = runtime, workers = workers)
  }
  if (is.numeric(options$features)) {
    options$features <- most_variable(
      suppressMessages(each(parts, cohort_spread)), options$features
    )
  }
  checked <- spread_places(length(x), checked_cohorts)
  for (i in checked) parts[[i]]$is_checked <- TRUE
  options$cohorts <- length(x)
  inputs <- each(parts, read_one_cohort, prepare)
  # All are compared in the way that most of them chose.
  compared <- unlist(lapply(inputs, function(input) input$samples$compared))
  options$compared <- names(which.max(base::table(compared)))
  others <- names(compared)[compared != options$compared]
  replace(inputs, others, each(parts[others], read_one_cohort, prepare))
}

# The cohort whose default transform holds for them all: any that calls for one.
# Of functions, only the first is asked.
deciding_cohort <- function(x, assay) {
  x[[1]] <- open_data(loaded(x[[1]]))
  transforms <- vapply(x, default_transform, "", assay)
  wanted <- setdiff(transforms, "none")
  if (length(wanted) > 1) {
    abort(
      "argument", "The data sets call for different transforms, ",
      name_list(wanted), ". Choose one with `transform`."
    )
  }
  x[[which.max(transforms != "none")]]
}

# Of a large list, so many cohorts show whether the data deserve a caution.
checked_cohorts <- 5

# A list is large if its stacked samples would hold more values than this.
most_stacked_values <- 2.5e7

read_one_cohort <- function(part, options, prepare, runtime) {
  x <- open_data(part$data, options$variables_in, options$features)
  large <- is_reduced(x, options) && !isTRUE(part$is_checked)
  options$skips_cautions <- large
  input <- prepare(x, options, runtime, part$arg, part$about, TRUE, !large)
  if (are_many(options$cohorts) && (large || !has_samples(input$samples))) {
    input$samples <- packed_moments(input$samples, runtime)
  }
  replace(input, c("arg", "is_reduced"), list(part$arg, large))
}

# Whether only the correlations of a cohort are kept, since the list is large
# and they take less room. Sparse data need their samples to measure chance.
is_reduced <- function(x, options) {
  is_dense <- (is.matrix(x) || is.data.frame(x)) &&
    !inherits(x, "covclust_covariance")
  if (!is_dense) {
    return(FALSE)
  }
  sides <- if (options$variables_in == "rows") rev(dim(x)) else dim(x)
  stacked <- as.double(sides[1]) * (sides[2] + options$cohorts)
  large <- stacked * options$cohorts > most_stacked_values &&
    sides[2]^2 / 2 < stacked
  check_memory(
    options$cohorts * if (large) sides[2]^2 / 2 else 3 * stacked,
    paste("Pooling", count_of(options$cohorts, "cohort")),
    "Fit the clusters to some of them."
  )
  large
}

# Only one triangle of the correlations.
packed_moments <- function(samples, runtime) {
  r <- samples$correlation %||% core_correlation(samples, runtime)
  list(
    packed = Matrix::pack(Matrix::forceSymmetric(r)), sd = samples$sd,
    degrees = samples$degrees, compared = samples$compared
  )
}

# Each variable's spread, against that of a typical one.
cohort_spread <- function(part, options, runtime) {
  x <- open_data(part$data, options$variables_in)
  options$streams <- TRUE
  table <- described_table(x, options, part$arg, part$about)
  block <- first_block(table, options, runtime)
  block <- run_pipeline("learn", block, options, runtime, c("gaps", "depth"))
  spread <- variable_spread(block, runtime) * block$varies
  stats::setNames(spread / typical_size(spread), block$variables)
}

# The `count` variables with the largest mean of these `spreads`.
most_variable <- function(spreads, count) {
  variables <- names(spreads[[1]])
  values <- unlist(lapply(unname(spreads), function(spread) {
    names(spread) <- suppressMessages(respell(names(spread), variables, "x"))
    spread[which(spread > 0)]
  }))
  sums <- rowsum(cbind(values, 1), names(values), reorder = FALSE)
  sums <- sums[sums[, 2] >= quorum(length(spreads)), , drop = FALSE]
  check_shared(rownames(sums), names(spreads[[2]]), "x[[2]]")
  utils::head(rownames(sums)[order(-sums[, 1] / sums[, 2])], count)
}
