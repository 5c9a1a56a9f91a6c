# The choice of cod()'s threshold.

# Within a cluster the scaled distance is the largest of p errors of size
# 1 / sqrt(n), so about sqrt(2) times the rate; some pairs exceed that. The
# unscaled distances vary more from pair to pair.
split_free_constants <- c(scaled = 1.85, unscaled = 2.2)

# The scaled distance needs only the paper's range of constants. The others also
# depend on how noisy the variables are.
default_thresholds <- function(moments, settings) {
  scaled <- settings$distance == "scaled"
  range <- if (scaled) c(0.4, 6) else c(0.04, 12)
  variance <- if (scaled) 1 else mean(moments$sd^2) * moments$unit^2
  constants <- exp(seq(log(range[1]), log(range[2]), by = grid_step))
  constants * variance * threshold_rate(moments)
}

tune_cod <- function(samples, moments, holdout, prepare, settings, runtime) {
  automatic <- is.null(settings$alpha) && is.null(settings[["k"]])
  if (automatic) settings$alpha <- default_thresholds(moments, settings)
  losses <- NULL
  if (has_samples(samples) || !is.null(holdout)) {
    runtime$stage("Tuning the threshold")
    score <- function(train, test) {
      release_memory(length(moments$sd)^2)
      settings$alpha <-
        settings$alpha * threshold_rate(train) / threshold_rate(moments)
      score_cuts(train, test, settings, runtime)
    }
    losses <- held_out_losses(
      samples, holdout, settings$splits, prepare, score, runtime
    )
    release_memory(length(moments$sd)^2)
  }

  runtime$stage("Comparing variables")
  geometry <- cod_geometry(moments, settings, runtime)
  cuts <- cut_as_set(geometry, settings, runtime)
  chosen <- if (is.null(losses)) {
    choose_without_split(cuts, geometry, moments, settings, runtime)
  } else if (automatic && is.null(holdout)) {
    most_stable_near(best_candidate(losses), cuts$labels)
  } else {
    best_candidate(losses)
  }
  tuning <- data.frame(
    alpha = cuts$alpha, k = cluster_counts(cuts$labels),
    loss = losses %||% NA_real_, chosen = seq_along(cuts$alpha) == chosen
  )
  c(
    pick_cut(cuts, chosen, geometry, settings),
    list(
      tuning = tuning, chosen_by = describe_tuning(losses, holdout, settings)
    )
  )
}

score_cuts <- function(train, test, settings, runtime) {
  geometry <- cod_geometry(train, settings, runtime)
  partitions <- cut_as_set(geometry, settings, runtime)$labels
  score_partitions(partitions, function(distinct) {
    if (settings$criterion == "loss") {
      return(core_block_losses(train, test, distinct, runtime))
    }
    scaled <- settings$distance == "scaled"
    mismatches <- core_cod_mismatches(train, test, scaled, runtime)
    core_criterion_h(geometry$distances, mismatches, distinct, runtime)
  })
}

most_stable_near <- function(center, partitions) {
  near <- which(abs(seq_len(ncol(partitions)) - center) <= stable_reach)
  near[middle_of_longest_run(partition_runs(partitions[, near, drop = FALSE]))]
}

choose_without_split <- function(cuts, geometry, moments, settings, runtime) {
  center <- threshold_rate(moments) * if (settings$distance == "scaled") {
    split_free_constants[["scaled"]]
  } else {
    split_free_constants[["unscaled"]] * difference_scale(moments) *
      geometry$unit
  }
  grid <- center * exp(grid_step * (-stable_reach:stable_reach))
  partitions <- cut_at_alpha(geometry, grid, runtime)
  stable <- most_stable_near(stable_reach + 1, partitions)
  if (is.null(settings[["k"]])) {
    which.min(abs(cuts$alpha - grid[stable]))
  } else {
    which.min(abs(settings[["k"]] - max(partitions[, stable])))
  }
}

# What turns a scaled distance within a cluster into an unscaled one:
# sd(X_a - X_b) sd(X_c). Noisy pairs and large variables set the maximum, so
# both are taken at their upper quartile.
difference_scale <- function(moments) {
  sd <- moments$sd
  closest <- vapply(seq_along(sd), function(a) {
    min((sd^2 + sd[a]^2 - 2 * sd * sd[a] * moments$correlation[, a])[-a])
  }, numeric(1))
  upper <- function(x) stats::quantile(x, 0.75, names = FALSE)
  sqrt(max(upper(closest), 0)) * upper(sd)
}

describe_tuning <- function(losses, holdout, settings) {
  if (is.null(losses)) {
    return(
      "The threshold gives the most stable partition near the noise level."
    )
  }
  describe_held_out(settings$criterion, holdout, settings$splits)
}
