# The scores of samples on a fit's clusters.

# The samples x clusters `scores` of `later` data, with the `table` behind them.
# The data may carry them already.
score_samples <- function(later, fit = later$fit) {
  if (!is.null(later$scored) && identical(fit, later$fit)) {
    return(later$scored)
  }
  runtime <- new_runtime(progress = FALSE)
  table <- later_table(later)
  is_array <- inherits(fit, "covclust_array")
  wanted <- if (is_array) {
    fit$recipe$variables
  } else {
    present_variables(names(fit$labels)[fit$labels > 0], table)
  }
  batches <- own_batches(table)
  if (length(batches) > 0) {
    inform(
      "`", later$arg, "` has groups of ", name_list(batches), " that the fit ",
      "does not know. These samples are therefore adjusted and standardised ",
      "by themselves, and the scores are relative to their own means."
    )
  }
  if (is_consensus(fit) || length(batches) > 0) {
    table <- with_own_recipe(table, runtime)
    wanted <- intersect(wanted, table$recipe$variables)
  } else if (is.null(fit$recipe$center)) {
    inform(
      "The fit comes from a covariance matrix without means, so `", later$arg,
      "` is taken to be centred and in that matrix's units."
    )
  }
  parts <- map_on_fit_scale(table, wanted, scored_block, fit, runtime = runtime)
  rows <- unlist(lapply(parts, `[[`, "rows"))
  table <- take_samples(
    replace(table, "values", list(NULL)), match(rows, table$rows)
  )
  scores <- do.call(rbind, lapply(parts, `[[`, "scores"))
  if (!is_array) {
    scores[, lengths(lapply(cluster_sets(fit), intersect, wanted)) == 0] <- NA
  }
  dimnames(scores) <-
    list(table$samples[rows], if (!is_array) cluster_titles(fit))
  list(scores = scores, table = table, members = wanted)
}

# The `wanted` variables of the samples `rows`, as they enter the scores, with
# NA where they are missing.
variable_values <- function(later, wanted, rows) {
  runtime <- new_runtime(progress = FALSE)
  table <- later_table(later)
  table$recipe$na <- "pairwise"
  if (is_consensus(later$fit) || length(own_batches(table)) > 0) {
    table <- with_own_recipe(table, runtime)
  }
  parts <- map_on_fit_scale(table, wanted, function(block, runtime) {
    values <- dense_samples(block$standardized)
    gaps <- block$standardized$gaps
    if (!is.null(gaps)) values[as.matrix(gaps) > 0] <- NA
    colnames(values) <- block$variables
    list(values = values, rows = block$rows)
  }, runtime = runtime)
  values <- do.call(rbind, lapply(parts, `[[`, "values"))
  values[match(rows, unlist(lapply(parts, `[[`, "rows"))), , drop = FALSE]
}

# The covariates with groups that the fit has not seen, if those are all large
# enough to show their own effects.
own_batches <- function(table) {
  known <- Filter(length, table$recipe[["adjustment"]]$levels)
  sizes <- lapply(stats::setNames(nm = names(known)), function(name) {
    x <- as.character(table$covariates[[name]])
    c(base::table(x[!x %in% known[[name]]]))
  })
  if (all(unlist(sizes) >= min_samples)) names(Filter(length, sizes))
}

# Cohorts have no common scale, so a consensus takes that of these samples. So
# does a cohort with batches of its own.
with_own_recipe <- function(table, runtime) {
  shared <- intersect(table$variables, table$recipe$variables)
  input <- suppressMessages(own_scale_input(table, shared, runtime))
  table$recipe <- c(input$recipe, table$recipe["transform"])
  table$fitted <- intersect(table$variables, table$fitted)
  table
}

scored_block <- function(block, fit, runtime) {
  scores <- score_block(fit, block, runtime)
  gaps <- block$standardized$gaps
  if (block$recipe$na == "pairwise" && !is.null(gaps)) {
    scores <- scores / observed_shares(fit, block$variables, gaps)
  }
  list(scores = scores, rows = block$rows)
}

# How much of each cluster each sample has, by the members' squared strengths.
observed_shares <- function(fit, variables, gaps) {
  members <- sparse_membership(
    fit$labels[variables], fit$strength[variables]^2 + 1e-12, fit$k
  )
  lost <- scale_columns(
    as.matrix(gaps %*% members), 1 / Matrix::colSums(members)
  )
  replace(1 - lost, lost > 1 - 1e-13, NA)
}

score_block <- function(fit, block, runtime) UseMethod("score_block")

#' @export
score_block.covclust_variables <- function(fit, block, runtime) {
  weights <- score_weights(fit, block$variables)
  combine_variables(block$standardized, weights, runtime)
}

# The matrix that turns some standardised members into the clusters' scores.
score_weights <- function(fit, members) UseMethod("score_weights")

#' @export
score_weights.covclust_variables <- function(fit, members) {
  present <- match(members, names(fit$labels))
  labels <- fit$labels[present]
  loadings <- fit$loadings[present]
  weights <- loadings
  if (isTRUE(fit[["by_precision"]])) {
    weights <- weights / model_sd(fit)[present]^2 /
      pmax(noise_shares(fit)[present], least_noise_share)
  }
  weights <- weights / stats::ave(weights * loadings, labels, FUN = sum)
  sparse_membership(labels, weights * model_sd(fit)[present], fit$k)
}

# The share of each variable's variance that is noise under the model.
noise_shares <- function(fit) {
  pmin(pmax(unname(fit$noise_variance) / model_sd(fit)^2, 0), 1)
}
