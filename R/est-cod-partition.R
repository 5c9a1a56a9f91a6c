# From COD distances to partitions. Thresholds are in the data's units.

# Covariances are held relative to this.
distance_unit <- function(moments, settings) {
  unit <- if (settings$distance == "scaled") 1 else moments$unit^2
  if (!is.finite(unit) || unit == 0) {
    abort(
      "infinite", "The covariances of `x` are beyond the range of doubles. ",
      "Rescale it, or use another `distance`."
    )
  }
  unit
}

# The distances of `moments`, with their tree if the linkage has one.
cod_geometry <- function(moments, settings, runtime) {
  unit <- distance_unit(moments, settings)
  distances <-
    core_cod_distances(moments, settings$distance == "scaled", runtime)
  tree <- NULL
  if (settings$linkage != "greedy") {
    method <- sub("components", "single", settings$linkage)
    label <- paste(settings$distance, "COD")
    tree <- build_tree(distances, method, runtime, label)
    tree$height <- tree$height * unit
  }
  list(
    distances = distances, unit = unit, tree = tree,
    both_seeds = settings$rule == "and"
  )
}

# One column of labels for each threshold.
cut_at_alpha <- function(geometry, alpha, runtime) {
  thresholds <- alpha / geometry$unit + distance_rounding
  if (is.null(geometry$tree)) {
    core_greedy_partitions(
      geometry$distances, thresholds, geometry$both_seeds, runtime
    )
  } else {
    as.matrix(stats::cutree(geometry$tree, h = thresholds * geometry$unit))
  }
}

# The partitions with each number of clusters, and thresholds that give them.
cut_at_k <- function(geometry, k, runtime) {
  tree <- geometry$tree
  if (is.null(tree)) {
    alpha <- vapply(k, greedy_alpha, numeric(1), geometry, runtime)
    return(list(labels = cut_at_alpha(geometry, alpha, runtime), alpha = alpha))
  }
  list(labels = as.matrix(stats::cutree(tree, k)), alpha = alpha_for_k(tree, k))
}

# The count falls with the threshold, though not steadily. A grid is narrowed to
# where the count meets or passes `k`, and the most stable partition with the
# nearest count is taken.
greedy_alpha <- function(k, geometry, runtime) {
  points <- 32
  ends <- c(0, max(geometry$distances) * geometry$unit)
  for (round in 1:8) {
    grid <- seq(ends[1], ends[2], length.out = points)
    partitions <- cut_at_alpha(geometry, grid, runtime)
    excess <- cluster_counts(partitions) - k
    meets <- which(excess[-points] * excess[-1] <= 0)
    if (length(meets) == 0 || (round > 1 && any(excess == 0))) break
    ends <- grid[range(meets) + 0:1]
  }
  near <- which(abs(excess) == min(abs(excess)))
  grid[near[middle_of_longest_run(partition_runs(partitions)[near])]]
}

# At the `alpha` or the `k` of the settings.
cut_as_set <- function(geometry, settings, runtime) {
  if (!is.null(settings[["k"]])) {
    return(cut_at_k(geometry, settings[["k"]], runtime))
  }
  alpha <- settings$alpha
  list(labels = cut_at_alpha(geometry, alpha, runtime), alpha = alpha)
}

# One of the `cuts`, as the result.
pick_cut <- function(cuts, which, geometry, settings) {
  labels <- cuts$labels[, which]
  wanted <- settings[["k"]][which]
  if (!is.null(wanted) && max(labels) != wanted) {
    warn(
      "No threshold gives ", count_of(wanted, "cluster"),
      " with the greedy linkage; returning ", max(labels),
      ". `linkage = \"complete\"` reaches every `k`."
    )
  }
  list(labels = labels, alpha = cuts$alpha[which], tree = geometry$tree)
}

fixed_cod <- function(moments, settings, runtime) {
  runtime$stage("Comparing variables")
  if (settings$linkage == "greedy" && !is.null(settings$alpha) &&
    length(moments$sd) >= 16 * cod_probes) {
    return(screened_cod(moments, settings, runtime))
  }
  geometry <- cod_geometry(moments, settings, runtime)
  pick_cut(cut_as_set(geometry, settings, runtime), 1, geometry, settings)
}

# So many third variables show which pairs are beyond the threshold.
cod_probes <- 48L

# The greedy partition at `alpha`, with only the other pairs compared in full.
screened_cod <- function(moments, settings, runtime) {
  p <- length(moments$sd)
  scaled <- settings$distance == "scaled"
  threshold <-
    settings$alpha / distance_unit(moments, settings) + distance_rounding
  probes_first <- union(spread_places(p, cod_probes), seq_len(p))
  groups <- core_cod_neighbourhoods(
    subset_variables(moments, probes_first), scaled, cod_probes, threshold,
    runtime
  )[order(probes_first)]
  grouped <- order(groups)
  labels <- core_greedy_within(
    subset_variables(moments, grouped), scaled, tabulate(groups), threshold,
    settings$rule == "and", runtime
  )
  list(labels = labels[order(grouped)], alpha = settings$alpha)
}
