# Overlapping clusters of an array's levels. Unfolded along one mode, the array
# follows the model of love(), with a sample for every fibre. Projecting the
# other modes on their factors keeps the signal and drops most of the noise.

overlap_cycles <- 3

# Until the last cycle, so many components beyond the factors are kept, since a
# factor that is projected away cannot come back.
spare_components <- 3

overlapping_modes <- function(data, blocks, settings, runtime) {
  n <- nrow(data$values)
  x <- array(scale_columns(data$values, data$sd), c(n, lengths(data$shape)))
  modes <- lapply(blocks, function(g) list(labels = as_singletons(g)))
  bases <- vector("list", length(modes))
  for (cycle in seq_len(overlap_cycles)) {
    for (mode in which(vapply(blocks, can_cluster, logical(1)))) {
      runtime$stage(paste0("Clustering mode ", mode, ", round ", cycle))
      projected <- x
      for (other in setdiff(which(lengths(bases) > 0), mode)) {
        projected <- multiply_mode(projected, other, bases[[other]], runtime)
      }
      samples <- standardize(unfold_mode(projected, mode), runtime)
      # Every fibre has been centred.
      samples$degrees <- nrow(samples$values) * data$degrees / n
      used <- samples$sd > 0
      moments <- factor_moments(subset_variables(samples, used), runtime)
      factors <- mode_factors(moments, settings[["k"]][[mode]], runtime)
      if (cycle == overlap_cycles) {
        modes[[mode]] <- overlapping_mode(moments, factors, used, runtime)
      }
      if (factors$count > 0) {
        kept <- factors$count + spare_components * (cycle < overlap_cycles - 1)
        basis <-
          qr.Q(qr(leading_columns(factors$components, kept) * moments$sd))
        bases[[mode]] <- expand_rows(basis, used)
      }
    }
  }
  modes
}

# The `count` of factors, with `components` to spare.
mode_factors <- function(moments, k, runtime) {
  survey <- core_strong_factors(
    moments, min(max(k, 1), moments$degrees), runtime
  )
  count <- count_factors(moments, survey, runtime)$count
  if (!is.null(k)) count <- nearest(k, count)
  most <- min(length(moments$sd), moments$degrees)
  count <- min(count, most %/% 2)
  wanted <- min(count + spare_components, most)
  list(
    count = count,
    components = core_strong_factors(moments, wanted, runtime)$components
  )
}

# The chance, in a whole mode, that some level joins a second cluster by
# accident. Once two levels pass that bar, overlap is real, and love()'s usual
# one applies.
false_overlap_rate <- 0.001

# The `labels` and `loadings`. Without factors, the levels form one cluster.
overlapping_mode <- function(moments, factors, used, runtime) {
  entries <- length(moments$sd) * factors$count
  fit_at <- function(least_z) {
    fit_love_model(
      block_scale(moments, FALSE),
      leading_columns(factors$components, factors$count),
      NULL, list(min_loading = 0.2), runtime, least_z
    )
  }
  strict <-
    stats::qnorm(false_overlap_rate / max(entries, 1) / 2, lower.tail = FALSE)
  model <- if (entries > 0) fit_at(strict)
  if (!is.null(model) && sum(rowSums(model$loadings != 0) > 1) > 1) {
    model <- fit_at(selection_z)
  }
  if (length(model$loadings) == 0) {
    return(list(labels = as.integer(used)))
  }
  if (!model$converged) warn_unconverged("The factor analysis")
  loadings <- expand_rows(model$loadings, used)
  strongest <- strongest_column(loadings)
  labels <- order_by_size(strongest)
  loadings <-
    loadings[, strongest[match(seq_len(max(labels)), labels)], drop = FALSE]
  list(
    labels = labels,
    loadings = scale_columns(loadings, ifelse(colSums(loadings^3) < 0, -1, 1))
  )
}

# Replaces the block means of a described `mode` by the covariance of its
# factors. `s` is the covariance of the `active` levels.
with_overlap <- function(mode, loadings, s, active) {
  a <- loadings[active, , drop = FALSE]
  inverse <- a %*% pseudo_inverse(crossprod(a))
  variances <- diag(s)
  # The diagonal holds noise, so the model's own is put in its place.
  for (round in 1:20) {
    factors <- crossprod(inverse, s %*% inverse)
    diag(s) <- rowSums((a %*% factors) * a)
  }
  dimnames(loadings) <- list(names(mode$labels), cluster_names(ncol(a)))
  mode$loadings <- loadings
  mode$block_covariance <- factors
  mode$variance[active] <- variances
  mode$strength[] <- own_entries(mode_loadings(mode), mode$labels)
  mode
}

mode_loadings <- function(mode) {
  standardize_loadings(
    mode$loadings, mode$block_covariance, sqrt(mode$variance)
  )
}

#' @export
cluster_sets.covclust_overlap <- function(fit, ...) {
  titled(overlapping_sets(fit$loadings), fit)
}

#' @export
ranked_members.covclust_overlap <- function(fit) {
  ranked_columns(mode_loadings(fit), fit$loadings)
}

# The least-squares estimate of each observation's latent array.
overlap_scores <- function(fit, table, runtime) {
  shape <- lengths(lapply(fit$modes, `[[`, "labels"))
  n <- nrow(table$values)
  x <- matrix(0, n, prod(shape))
  x[, table$variables] <- table$standardized$values
  dim(x) <- c(n, shape)
  for (mode in seq_along(shape)) {
    a <- stats::coef(fit, mode)
    x <- multiply_mode(x, mode, a %*% pseudo_inverse(crossprod(a)), runtime)
  }
  matrix(x, n)
}
