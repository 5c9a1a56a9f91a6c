# Covariances along one mode. `data` holds the standardised `values`, the cells'
# relative `sd` and the `shape`. `labels` holds a vector for each mode, with 0
# for the levels to leave out.

# Each cluster of the other modes is summed and divided by its size to the
# `power`.
fibre_map <- function(data, mode, labels, power, standardized) {
  flat <- lapply(labels, function(g) rep(1L, length(g)))
  others <- replace(labels, mode, flat[mode])
  weights <- lapply(others, function(g) c(1, tabulate(g))[g + 1]^-power)
  weights[[mode]][] <- 1
  list(
    level = cell_blocks(
      replace(flat, mode, list(as_singletons(labels[[mode]])))
    ),
    fibre = cell_blocks(others),
    weight = over_cells(weights, `*`) * sqrt(nrow(data$values) - 1) *
      if (standardized) data$varies else data$sd
  )
}

# For the levels of a mode that are `inside`, with the clusters of the other
# `modes` pooled. A level without a cluster is a fibre by itself. So are those
# of a mode with one cluster: that may mean no structure, and summing it would
# leave a single fibre.
pooled_map <- function(data, modes, mode, inside) {
  labels <- Map(function(found, active) {
    g <- found$labels
    if (max(g) == 1) g[] <- 0L
    lone <- g == 0 & active > 0
    replace(g, lone, max(g) + seq_len(sum(lone)))
  }, modes, data$active)
  labels[[mode]] <- as.integer(inside)
  map <- fibre_map(data, mode, labels, 0.5, TRUE)
  weights <- lapply(modes, function(found) {
    found$pooling %||% rep(1, length(found$labels))
  })
  weights[[mode]][] <- 1
  map$weight <- map$weight * over_cells(weights, `*`)
  map$degrees <- max(map$fibre) * data$degrees
  map
}

unpooled_map <- function(data, mode, inside) {
  alone <- lapply(data$active, function(g) list(labels = as_singletons(g)))
  pooled_map(data, alone, mode, inside)
}

# Of the cells in their own units, with each fibre scaled to one size.
plain_covariance <- function(data, map, runtime) {
  map$weight <- map$weight * data$sd
  mode_covariance(data, map, runtime, equalize = TRUE)
}

mode_covariance <- function(data, map, runtime,
                            rows = seq_len(nrow(data$values)),
                            equalize = FALSE) {
  core_fibre_covariance(data$values, rows, map, equalize, runtime)
}

# With the naive weight: the mean over all fibres.
naive_covariance <- function(data, mode, labels, runtime) {
  map <- fibre_map(data, mode, lapply(labels, as_singletons), 0, FALSE)
  mode_covariance(data, map, runtime)
}

# The mean of X W X', where X is an observation unfolded along the mode.
weighted_covariance <- function(
  data, mode, labels, weight, standardized,
  rows, runtime
) {
  all <- lapply(labels, seq_along)
  map <- fibre_map(
    data, mode, replace(all, mode, labels[mode]), 0, standardized
  )
  cells <- which(map$level > 0)
  cells <- cells[order(map$fibre[cells], map$level[cells])]
  center <- colMeans(data$values[rows, cells])
  total <- 0
  for (row in rows) {
    x <- matrix(
      (data$values[row, cells] - center) * map$weight[cells], max(map$level)
    )
    total <- total + core_product(
      core_product(x, weight, runtime), t(x), runtime
    )
  }
  (total + t(total)) / (2 * (length(rows) - 1))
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
  samples <- standardize(data$values, runtime, weights, memory = "same")
  check_scale_range(samples$sd[data$varies])
  data$values <- samples$values
  data$unit <- max(samples$sd)
  data$sd <- samples$sd / data$unit * data$varies
  data
}

# Adds the `degrees` of freedom of each cell, which are fewer if observations
# resemble the one before, and a note if they clearly do.
with_cell_degrees <- function(data) {
  cells <- which(data$varies)
  cells <- cells[spread_places(length(cells), lag_columns)]
  part <- data$values[, cells, drop = FALSE]
  data$degrees <- nrow(part) - 1
  data <- with_serial_degrees(data, max(median_lag(part), 0))
  serial <- serial_correlation(part)
  if (serial > 0) {
    data$notes <- paste0(
      "Each observation resembles the one before it (correlation ",
      sprintf("%.2f", serial), "), so the ", nrow(part), " are worth about ",
      round(data$degrees + 1), " independent ones. The refined method allows ",
      "for that. For levels that drift over time, cluster their changes."
    )
  }
  data
}
