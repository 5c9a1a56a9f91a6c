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

# Puts the labels of the levels that are in back among all.
fill_in <- function(labels, found) replace(labels, labels > 0, found)

# Clusters the levels of each of a mode's `blocks` with `cluster(inside)`, which
# gives list(labels, tree, tuning), and joins the results. Small blocks stay
# whole.
within_blocks <- function(blocks, cluster) {
  if (max(blocks) == 1) {
    result <- cluster(blocks > 0)
    return(replace(result, "labels", list(fill_in(blocks, result$labels))))
  }
  labels <- blocks
  tuning <- NULL
  for (block in seq_len(max(blocks))) {
    inside <- blocks == block
    if (!can_cluster(inside)) next
    result <- cluster(inside)
    labels[inside] <- max(labels) + result$labels
    if (!is.null(result$tuning)) {
      tuning <- rbind(tuning, cbind(block, result$tuning))
    }
  }
  list(labels = order_by_size(labels), tuning = tuning)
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
