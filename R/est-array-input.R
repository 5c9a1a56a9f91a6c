# From an array to the standardised cells that cod_array() works on.

# Adds `active`: for each mode, 1 for the levels that have a varying cell.
prepare_array <- function(x, settings, runtime, arg = "x") {
  data <- read_array(
    x, settings$along, settings$keys, settings$value, runtime, arg
  )
  data <- clean_table(data, settings, runtime, arg)
  data$active <- lapply(seq_along(data$shape), function(mode) {
    as.integer(apply(array(data$varies, lengths(data$shape)), mode, any))
  })
  names(data$active) <- names(data$shape)
  report_levels(data)
  if (settings$transform == "rank") {
    data[c("values", "knots")] <- normal_scores(data$values, runtime)
  }
  data
}

report_levels <- function(data) {
  if (!any(vapply(data$active, can_cluster, logical(1)))) {
    abort(
      "size", "`x` has no mode with ", min_variables, " levels that vary, so ",
      "there is nothing to cluster."
    )
  }
  for (mode in names(data$shape)) {
    constant <- data$shape[[mode]][data$active[[mode]] == 0]
    if (length(constant) > 0) {
      inform(
        "Giving label 0 to ", count_of(length(constant), "constant level"),
        " of ", name_list(mode), ": ", name_list(constant), "."
      )
    }
    if (!can_cluster(data$active[[mode]])) {
      inform(
        "Leaving ", name_list(mode), " unclustered: it has fewer than ",
        min_variables, " levels that vary."
      )
    }
  }
  idle <- !data$varies & cell_blocks(data$active) > 0
  if (any(idle)) {
    inform(
      "Ignoring ", count_of(sum(idle), "constant cell"), ": ",
      name_columns(data, idle), "."
    )
  }
}

# Overwrites `data$values`, which read_array() made for us. If `robust`, the
# observations are first scaled to their mean size.
standardize_cells <- function(data, robust, runtime) {
  data$center <- colMeans(data$values)
  weights <- rep(1, nrow(data$values))
  if (robust) {
    sizes <- core_observation_sizes(data$values, runtime)
    weights <- sqrt(
      mean(sizes) / pmax(sizes, stats::median(sizes) / 10, mean(sizes) / 1e4)
    )
  }
  samples <- standardize(data$values, runtime, weights, in_place = TRUE)
  check_scale_range(samples$sd[data$varies])
  data$values <- samples$values
  data$unit <- max(samples$sd)
  data$sd <- samples$sd / data$unit * data$varies
  data
}

# New observations, with their levels in the order of the fit's.
read_new_array <- function(fit, newdata, along, na, runtime, arg) {
  if (missing(newdata) || is.null(newdata)) {
    abort("argument", "`", arg, "` is needed: a fit does not hold its data.")
  }
  shape <- lapply(fit$modes, function(mode) names(mode$labels))
  long <- is.data.frame(newdata)
  if (!long && length(dim(newdata)) == length(shape)) newdata <- list(newdata)
  if (long || !is.list(newdata)) along <- along %||% fit$settings$along
  table <- suppressMessages(read_array(
    newdata, along, if (long) fit$settings$keys, if (long) fit$settings$value,
    runtime, arg
  ))
  table$values <-
    table$values[, matching_cells(table, shape, arg), drop = FALSE]
  table$shape <- shape
  table$variables <- seq_len(ncol(table$values))
  resolve_new_missing(table, fit, na, runtime, arg)
}

# Where the `wanted` modes are among those `present`: by name, if all match.
mode_order <- function(wanted, present) {
  if (setequal(wanted, present)) match(wanted, present) else seq_along(present)
}

matching_cells <- function(table, shape, arg) {
  modes <- mode_order(names(shape), names(table$shape))
  dims <- lengths(table$shape)
  if (length(dims) != length(shape) ||
    any(!table$named[modes] & dims[modes] != lengths(shape))) {
    abort(
      "size", "Observations in `", arg, "` are ", paste(dims, collapse = " x "),
      ", but the fit's are ", paste(lengths(shape), collapse = " x "), "."
    )
  }
  strides <- cumprod(c(1, dims))
  offsets <- Map(function(wanted, m) {
    present <- if (table$named[m]) table$shape[[m]]
    places <- match_levels(wanted, present, dims[m], paste0("`", arg, "`"), m)
    (places - 1) * strides[m]
  }, shape, modes)
  over_cells(offsets, `+`) + 1
}
