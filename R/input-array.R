# Reads array-valued observations as a table of
#   values     an observations x cells matrix, which is always a fresh copy
#   variables  the cells' indices
#   shape      the names of each mode's levels, in a list named by mode
#   named      which modes had names for their levels
read_array <- function(x, along, keys, value, runtime, arg) {
  if (is_string(x)) x <- long_file(x, keys)
  if (is.data.frame(x)) {
    x <- array_from_long(x, along, keys, value, arg)
    along <- NULL
  } else if (!is.null(keys) || !is.null(value)) {
    abort(
      "argument", "`keys` and `value` apply to a long data frame, but `", arg,
      "` is ", describe_value(x), "."
    )
  } else if (is.list(x) && is.null(dim(x))) {
    if (!is.null(along)) abort("argument", "`along` does not apply to a list.")
    x <- array_from_list(x, arg)
  }
  check_array(x, arg)
  along <- choose_dimension(along, names(dimnames(x)), length(dim(x)))
  if (!is.double(x)) storage.mode(x) <- "double"
  values <- core_observation_rows(
    x, prod(dim(x)[seq_len(along - 1)]), dim(x)[along], runtime
  )
  names <- dimnames(x) %||% vector("list", length(dim(x)))
  dimnames(values) <- list(names[[along]], NULL)
  shape <- Map(repair_names, names[-along], dim(x)[-along], "level")
  names(shape) <- mode_names(names(names)[-along], length(shape))
  list(
    values = values, variables = seq_len(ncol(values)), shape = shape,
    samples = rownames(values), count = nrow(values),
    rows = seq_len(nrow(values)), arg = arg,
    named = !vapply(names[-along], is.null, logical(1))
  )
}

check_array <- function(x, arg) {
  if (length(dim(x)) < 3 || !(is.numeric(x) || is.logical(x))) {
    abort(
      "type", "`", arg, "` must be a numeric array with two or more modes and ",
      "one dimension of observations, a list of matrices or arrays, or a long ",
      "data frame, not ", describe_value(x), ". For a matrix of samples by ",
      "variables, use `covclust()` or `cod()`."
    )
  }
  if (length(x) == 0) abort("size", "`", arg, "` is empty.")
  check_memory(length(x), paste0("Reading `", arg, "`"), "Use fewer levels.")
}

mode_names <- function(names, count) {
  names <- names %||% character(count)
  unnamed <- is.na(names) | !nzchar(names)
  make.unique(replace(names, unnamed, paste0("mode_", seq_len(count))[unnamed]))
}

# Levels are matched by name to those of the first observation.
array_from_list <- function(x, arg) {
  if (length(x) == 0) abort("size", "`", arg, "` is empty.")
  x <- lapply(x, function(one) {
    if (is.data.frame(one) || is_sparse(one)) as.matrix(one) else one
  })
  first <- x[[1]]
  for (i in seq_along(x)) {
    where <- paste0(
      "Element ",
      if (isTRUE(nzchar(names(x)[i]))) name_list(names(x)[i]) else i,
      " of `", arg, "`"
    )
    x[[i]] <- like_first(x[[i]], first, where)
  }
  names <- dimnames(first) %||% vector("list", length(dim(first)))
  values <- unlist(x, use.names = FALSE)
  dim(values) <- c(dim(first), length(x))
  dimnames(values) <- c(names, list(names(x)))
  values
}

like_first <- function(x, first, where) {
  if (length(dim(x)) < 2 || !(is.numeric(x) || is.logical(x))) {
    abort("type", where, " is not a numeric matrix or array.")
  }
  if (!identical(dim(x), dim(first))) {
    abort(
      "size", where, " is ", paste(dim(x), collapse = " x "),
      ", but the first is ", paste(dim(first), collapse = " x "), "."
    )
  }
  places <- lapply(seq_along(dim(x)), function(m) {
    match_levels(dimnames(first)[[m]], dimnames(x)[[m]], dim(x)[m], where, m)
  })
  do.call(`[`, c(list(x), places, drop = FALSE))
}

# Where the `wanted` levels are among the `count` that are `present`.
match_levels <- function(wanted, present, count, where, mode) {
  if (is.null(wanted) || is.null(present) || identical(wanted, present)) {
    return(seq_len(count))
  }
  places <- match(wanted, present)
  lacking <- is.na(places) | duplicated(places)
  if (any(lacking)) {
    abort(
      "names", where, " lacks levels of mode ", mode, ": ",
      name_list(wanted[lacking]), "."
    )
  }
  places
}

# Adds `active`: for each mode, 1 for the levels that have a varying cell.
prepare_array <- function(x, settings, runtime, arg = "x") {
  data <- read_array(
    x, settings$along, settings$keys, settings$value, runtime, arg
  )
  data <- learn_cells(data, settings, runtime)
  data$active <- lapply(seq_along(data$shape), function(mode) {
    as.integer(apply(array(data$varies, lengths(data$shape)), mode, any))
  })
  names(data$active) <- names(data$shape)
  report_levels(data)
  data
}

# The steps that an array's cells share with other variables.
learn_cells <- function(table, options, runtime) {
  table <- first_block(table, options, runtime)
  table <- run_pipeline("learn", table, options, runtime, c("gaps", "ranks"))
  table$values <- fill_gaps(table$values)
  table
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

# Later observations, with their levels in the order of the fit's.
later_array <- function(fit, x, arg, along) {
  shape <- lapply(fit$modes, function(mode) names(mode$labels))
  if (is_string(x)) x <- long_file(x, fit$settings$keys)
  long <- is.data.frame(x)
  if (!long && length(dim(x)) == length(shape)) x <- list(x)
  if (long || !is.list(x)) along <- along %||% fit$settings$along
  table <- suppressMessages(read_array(
    x, along, if (long) fit$settings$keys, if (long) fit$settings$value,
    new_runtime(progress = FALSE), arg
  ))
  table$values <-
    table$values[, matching_cells(table, shape, arg), drop = FALSE]
  table$shape <- shape
  table$variables <- seq_len(ncol(table$values))
  table$annotation <- if (long) x
  table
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

# Modes and blocks with fewer levels are not clustered: two rows are compared
# through a third.
can_cluster <- function(labels) sum(labels > 0) >= min_variables
