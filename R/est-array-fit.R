# The result of cod_array().

new_array_fit <- function(data, modes, blocks, settings, runtime) {
  runtime$stage("Summarising the modes")
  if (settings$method == "refined") warn_at_search_end(modes, settings)
  found <- mode_levels(modes)
  levels <- found$levels
  for (mode in seq_along(modes)) {
    s <- naive_covariance(data, mode, data$active, runtime)
    for (level in seq_along(levels)) {
      described <- summarize_mode(levels[[level]][[mode]], s, data, mode)
      described$mean_labels <-
        if (settings$nested) stats::setNames(blocks[[mode]], data$shape[[mode]])
      levels[[level]][[mode]] <- described
    }
  }
  fits <- suppressMessages(
    lapply(levels, array_level, data, blocks, settings), "covclust_message"
  )
  bundle_levels(fits, found$default, found$named)
}

# `s` is the covariance of the mode's levels that vary.
summarize_mode <- function(found, s, data, mode) {
  active <- data$active[[mode]] > 0
  inside <- found$labels[active] > 0
  described <- describe_mode(
    found, if (all(inside)) s else s[inside, inside, drop = FALSE],
    data$shape[[mode]], data$unit^2
  )
  loadings <- if (is.null(found$slopes)) {
    found$loadings
  } else {
    membership_matrix(unname(described$labels), found$slopes)
  }
  if (is.null(loadings)) {
    return(described)
  }
  with_overlap(described, loadings, data$unit^2 * s, active)
}

array_level <- function(modes, data, blocks, settings) {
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
  ends <- Map(function(mode, name) {
    given <- c(settings[["k"]][[name]], settings$alpha[[name]])
    if (length(given) > 1 && is.null(mode$loadings) && !is.null(mode$tuning)) {
      # A nested mode makes one choice in each mean cluster.
      choices <- split(mode$tuning, mode$tuning$block %||% 1)
      where <- paste(" in", name_list(name))
      unique(unlist(lapply(choices, grid_end_note, where)))
    }
  }, modes, names(modes))
  equal <- vapply(modes, function(mode) is.null(mode$loadings), logical(1))
  details <- list(settings = settings, notes = c(
    single_cluster_note(k[equal | settings$overlap]), unname(unlist(ends)),
    data$notes
  ))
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
    fixed <- !is.null(settings[["k"]][[name]])
    if (is.null(tuning) || fixed || !is.null(modes[[name]]$slopes)) {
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
