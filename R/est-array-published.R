# Algorithms 1 to 6 of Lee, Deng and Ning.

published_modes <- function(data, blocks, settings, runtime) {
  active <- lapply(blocks, function(g) as.integer(g > 0))
  n <- nrow(data$values)
  folds <- if (settings$sample_splitting) {
    split(sample.int(n), seq_len(n) %% 2)
  } else {
    list(seq_len(n))
  }
  run <- function(active, order) {
    run_steps(data, active, order, folds, settings, runtime)
  }
  if (all(vapply(blocks, max, numeric(1)) == 1)) {
    return(run(active, seq_along(blocks)))
  }
  # Algorithm 5: each block of each mode in turn takes the place of the rows.
  lapply(stats::setNames(seq_along(blocks), names(blocks)), function(mode) {
    if (!can_cluster(blocks[[mode]])) {
      return(list(labels = as_singletons(blocks[[mode]])))
    }
    within_blocks(blocks[[mode]], function(inside) {
      order <- c(mode, seq_along(blocks)[-mode])
      result <-
        run(replace(active, mode, list(as.integer(inside))), order)[[mode]]
      replace(result, "labels", list(result$labels[inside]))
    })
  })
}

# Clusters the modes in `order`. Each step but a naive one is weighted by the
# clusters so far, and steps take the `folds` of observations in turn.
run_steps <- function(data, active, order, folds, settings, runtime) {
  singletons <- lapply(active, as_singletons)
  modes <- lapply(singletons, function(labels) list(labels = labels))
  steps <- Filter(function(mode) can_cluster(active[[mode]]), order)
  if (settings$weights == "two_step" && length(steps) > 1) {
    steps <- c(steps, steps)
  }
  for (i in seq_along(steps)) {
    mode <- steps[i]
    runtime$stage(paste("Clustering mode", mode))
    rows <- folds[[(i - 1) %% length(folds) + 1]]
    covariance <- covariance_of_rows(data, mode, singletons, settings, runtime)
    if (i > 1 && settings$weights %in% c("one_step", "two_step")) {
      labels <- lapply(modes, `[[`, "labels")
      labels[mode] <- singletons[mode]
      weighted <- covariance_of_rows(data, mode, labels, settings, runtime)
      covariance <- more_reliable(weighted, covariance, rows)
    }
    result <- cut_mode(
      covariance, rows, mode, settings,
      if (settings$standardize) 1 else data$unit^2, runtime
    )
    result$labels <- fill_in(active[[mode]], result$labels)
    modes[[mode]] <- result
  }
  modes
}

# A function that gives the weighted covariance of any observations.
covariance_of_rows <- function(data, mode, labels, settings, runtime) {
  weight <- data$weight_matrices[[mode]]
  if (!is.null(weight)) {
    return(function(rows) {
      weighted_covariance(
        data, mode, labels, weight, settings$standardize, rows, runtime
      )
    })
  }
  map <- fibre_map(data, mode, labels, 1, settings$standardize)
  function(rows) mode_covariance(data, map, runtime, rows)
}

# Algorithm 1. The core takes any symmetric matrix for a correlation here, since
# the plain distance never reads the diagonal.
cod_tree <- function(s, runtime) {
  moments <- list(correlation = s, sd = rep(1, ncol(s)), degrees = 1)
  distances <- core_cod_distances(moments, FALSE, runtime)
  build_tree(distances, "complete", runtime, "covariance COD")
}

# Covariances are in `unit`s, and thresholds in the data's own.
cut_mode <- function(covariance, rows, mode, settings, unit, runtime) {
  tree <- cod_tree(covariance(rows), runtime)
  k <- settings[["k"]][[mode]]
  alpha <- settings$alpha[[mode]]
  count_at <- function(alpha) {
    length(tree$order) - findInterval(alpha + distance_rounding, tree$height)
  }
  tuning <- NULL
  if (length(c(k, alpha)) != 1) {
    paths <- split_paths(covariance, rows, settings$splits, runtime)
    if (is.null(k)) {
      grid <- if (is.null(alpha)) between_heights(paths) else alpha / unit
      merges <- function(path) findInterval(grid, path$heights)
    } else {
      grid <- alpha_for_k(tree, k)
      merges <- function(path) length(tree$order) - k
    }
    losses <- Reduce(
      `+`, lapply(paths, function(path) path$losses[merges(path) + 1])
    )
    best <- best_candidate(losses)
    if (is.null(c(k, alpha))) {
      best <- widest_gap_near(best, grid, count_at(grid))
    }
    tuning <- least_by_k(
      k %||% count_at(grid), losses / length(paths), "loss", best
    )
    alpha <- grid[best] * unit
    k <- k[best]
  }
  k <- k %||% count_at(alpha / unit)
  alpha <- alpha %||% (alpha_for_k(tree, k) * unit)
  labels <- order_by_size(stats::cutree(tree, k))
  tree$height <- tree$height * unit
  list(labels = labels, tree = tree, tuning = tuning, alpha = alpha)
}

# Algorithm 4, for each split that holds out a third: the loss of every cut of
# the training tree, and its heights as the thresholds that they amount to on
# all the `rows`.
split_paths <- function(covariance, rows, splits, runtime) {
  lapply(seq_len(splits), function(split) {
    test <- sample.int(length(rows), max(length(rows) %/% 3, 2))
    train <- covariance(rows[-test])
    on.exit(release_memory(10 * length(train)))
    tree <- cod_tree(train, runtime)
    list(
      heights = tree$height * sqrt(1 - length(test) / length(rows)),
      losses = core_tree_losses(
        train, covariance(rows[test]), tree$merge, runtime
      )
    )
  })
}

# The threshold in the middle of the widest stretch with one partition, within
# 30% of the `best` one, as in cod().
widest_gap_near <- function(best, grid, counts) {
  wanted <- grid[best] * exp(grid_step * (-stable_reach:stable_reach))
  places <- pmax(findInterval(wanted, grid), 1)
  places[middle_of_longest_run(counts[places])]
}

# One threshold in each stretch over which no training tree changes.
between_heights <- function(paths) {
  heights <- sort(unique(c(0, unlist(lapply(paths, `[[`, "heights")))))
  (heights + c(heights[-1], 3 * max(heights))) / 2
}

# Weights from a step that found too few clusters pool the signal away with the
# noise. So they are used only if their covariances agree better than the naive
# ones between alternate observations.
more_reliable <- function(weighted, naive, rows) {
  agreement <- function(covariance) {
    halves <- lapply(split(rows, seq_along(rows) %% 2), function(half) {
      s <- covariance(half)
      s[upper.tri(s)] - mean(s[upper.tri(s)])
    })
    sum(halves[[1]] * halves[[2]]) / sum(halves[[1]]^2 + halves[[2]]^2)
  }
  too_few <- length(rows) < min_samples
  if (too_few ||
    !isTRUE(agreement(weighted) < agreement(naive))) weighted else naive
}
