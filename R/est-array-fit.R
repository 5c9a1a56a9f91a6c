# The result of cod_array().

new_array_fit <- function(data, modes, blocks, settings, runtime) {
  runtime$stage("Summarising the modes")
  for (mode in seq_along(modes)) {
    s <- naive_covariance(data, mode, data$active, runtime)
    found <- modes[[mode]]
    active <- data$active[[mode]] > 0
    inside <- found$labels[active] > 0
    modes[[mode]] <- describe_mode(
      found, if (all(inside)) s else s[inside, inside, drop = FALSE],
      data$shape[[mode]], data$unit^2
    )
    if (!is.null(found$loadings)) {
      modes[[mode]] <-
        with_overlap(modes[[mode]], found$loadings, data$unit^2 * s, active)
    }
    if (settings$nested) {
      modes[[mode]]$mean_labels <- stats::setNames(
        blocks[[mode]], data$shape[[mode]]
      )
    }
  }
  if (settings$method == "refined") warn_at_search_end(modes, settings)
  k <- vapply(modes, `[[`, integer(1), "k")
  varying <- which(data$varies)
  knots <- lapply(data$recipe$knots, function(x) x[, varying, drop = FALSE])
  fields <- list(
    k = k, n = nrow(data$values), source = "modes of an array", modes = modes,
    recipe = new_recipe(
      varying, data$center[varying], rep(1, length(varying)),
      if (length(knots) > 0) knots, settings$na
    )
  )
  if (settings$nested) {
    fields$mean_blocks <- array(
      checkerboard(data$center, blocks),
      vapply(blocks, max, numeric(1), USE.NAMES = FALSE)
    )
  }
  details <- list(settings = settings, notes = single_cluster_note(k))
  new_fit("cod_array", "covclust_array", fields, details)
}

# `s` is the covariance of the levels that vary, in `unit`s.
describe_mode <- function(mode, s, names, unit) {
  labels <- order_by_size(mode$labels)
  levels <- list(used = labels > 0, variables = names)
  inside <- labels[levels$used]
  sums <- rowsum(t(rowsum(s, inside)), inside)
  means <- unname(means_from_sums(sums, diag(s), inside))
  share <- pmax(diag(means)[inside] / pmax(diag(s), .Machine$double.xmin), 0)
  if (!is.null(mode$tree)) mode$tree$labels <- names[levels$used]
  list(
    labels = stats::setNames(labels, names), k = max(labels),
    strength = over_variables(sqrt(pmin(share, 1)), levels),
    variance = over_variables(unit * diag(s), levels),
    block_covariance = if (max(labels) <= max_stored_clusters) unit * means,
    tree = mode$tree, tuning = mode$tuning, alpha = mode$alpha
  )
}

warn_at_search_end <- function(modes, settings) {
  at_end <- vapply(names(modes), function(name) {
    tuning <- modes[[name]]$tuning
    if (is.null(tuning) || !is.null(settings[["k"]][[name]])) {
      return(FALSE)
    }
    most <- stats::ave(
      tuning$k, tuning$block %||% rep(1, nrow(tuning)),
      FUN = max
    )
    any(tuning$chosen & most > 3 & tuning$k >= 0.85 * most)
  }, logical(1))
  if (any(at_end)) {
    warn(
      "The number of clusters ran to the end of the search for ",
      name_list(names(modes)[at_end]), ". Such levels may vary smoothly ",
      "rather than in clusters; set `k` for a coarser summary."
    )
  }
}

single_cluster_note <- function(k) {
  if (any(k == 1)) {
    paste0(
      "No clusters were found in ", name_list(names(k)[k == 1]),
      ": all levels there covary alike, or not at all."
    )
  }
}
