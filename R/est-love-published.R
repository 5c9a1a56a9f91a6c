# Algorithm 2 of Bing et al. (2020). Covariances are in units of the largest
# variance.

holds_out <- function(settings) {
  settings$criterion == "holdout" || is.character(settings$lambda) ||
    length(settings$lambda) > 1
}

published_love <- function(input, settings, runtime) {
  p <- sum(input$used)
  if (holds_out(settings) && !has_samples(input$samples)) {
    abort(
      "argument", "Held-out tuning needs samples to split, but `x` is a ",
      "covariance matrix. Use `criterion = \"plateau\"` and one `lambda`."
    )
  }
  check_lp_size(min(settings[["k"]] %||% 0))
  check_memory(
    (1.5 + 2 * holds_out(settings)) * p^2 + 2 * input_doubles(input),
    paste("The published `love()` on", count_of(p, "variable")),
    "`method = \"refined\"` needs no p x p matrix."
  )
  prepare <- block_preparer(input, FALSE, runtime)
  over_split <- function(score) {
    held_out_losses(input$samples, NULL, 1, prepare, score, runtime)
  }
  runtime$stage("Finding pure variables")
  moments <- block_scale(input$samples, FALSE)
  s <- core_covariance(moments, runtime)
  details <- choose_delta(s, moments, settings, over_split, runtime)
  pure <- signed_pure(s, details$labels)
  details$labels <- NULL
  if (max(pure$labels) == 0) {
    return(empty_love_model(p, details))
  }
  check_lp_size(max(pure$labels))

  runtime$stage("Solving the linear program")
  covariance <- pure_covariance(s, pure, runtime)
  # The scale of each variable's covariances with the pure ones. lambda takes
  # the least, within reason, so that its slack stays below every threshold.
  scales <- sqrt(mean(diag(s)[pure$labels > 0]) * diag(s))
  unit <- max(min(scales), mean(scales[pure$labels > 0]) / 3)
  details <- c(
    details,
    choose_lambda(pure, unit, details$delta, settings, over_split, runtime)
  )
  precision <- solve_precision(covariance, details$lambda * unit)
  mu <- settings$mu %||%
    (max(rowSums(abs(precision))) * details$delta * scales)
  details$mu <- over_variables(rep_len(mu, p), input)
  list(
    loadings = allocate(s, pure, precision, mu, settings$threshold, runtime),
    pure = pure$labels, covariance = covariance, precision = precision,
    details = details
  )
}

# (11): each variable's mean signed covariance with each group. p x K.
covariances_with_pure <- function(s, pure, runtime) {
  signs <- membership_matrix(pure$labels, pure$weights)
  scale_columns(core_product(s, signs, runtime), 1 / tabulate(pure$labels))
}

# (12)
pure_covariance <- function(s, pure, runtime) {
  is_pure <- pure$labels > 0
  labels <- pure$labels[is_pure]
  with_pure <- covariances_with_pure(s, pure, runtime)[is_pure, , drop = FALSE]
  means <- rowsum(with_pure * pure$weights[is_pure], labels) / tabulate(labels)
  within <- function(members) {
    mean(vapply(members, function(a) mean(abs(s[members[members != a], a])), 0))
  }
  diag(means) <- vapply(split(which(is_pure), labels), within, numeric(1))
  unname(means + t(means)) / 2
}

# (17)-(18), or the hard threshold of Remark 4. Entries at the level of the
# linear program's rounding are zeros.
allocate <- function(s, pure, precision, mu, threshold, runtime) {
  dense <- covariances_with_pure(s, pure, runtime) %*% precision
  loadings <- if (threshold == "soft") dense - sign(dense) * mu else dense
  loadings[abs(dense) <= mu + 1e-9] <- 0
  is_pure <- pure$labels > 0
  loadings[is_pure, ] <- membership_matrix(pure$labels, pure$weights)[is_pure, ]
  loadings
}

choose_delta <- function(s, moments, settings, over_split, runtime) {
  k <- settings[["k"]]
  deltas <- settings$delta %||% default_deltas(moments)
  if (is.null(settings$delta) && !is.null(k)) {
    deltas <- seq(0, 2 * max(deltas), length.out = 65)
  }
  partitions <- pure_partitions(s, deltas, moments$degrees, runtime)
  counts <- cluster_counts(partitions)
  misses <- vapply(counts, function(count) min(abs(count - k %||% count)), 0)
  allowed <- misses == min(misses)
  losses <- NA_real_
  if (settings$criterion == "holdout") {
    losses <- over_split(function(train, test) {
      scaled <- deltas * sqrt(moments$degrees / train$degrees)
      pure_losses(train, test, scaled, runtime)
    })
    chosen <- which(allowed)[which.min(losses[allowed])]
  } else {
    chosen <- plateau(counts, allowed)
  }
  if (min(misses) > 0) {
    warn(
      "No `delta` gives the `k` asked for; returning ",
      count_of(counts[chosen], "cluster"),
      ". The refined method can be given `k` directly."
    )
  }
  details <- list(labels = partitions[, chosen], delta = deltas[chosen])
  if (length(deltas) > 1) {
    details$tuning <- data.frame(
      delta = deltas, k = counts, loss = losses,
      chosen = seq_along(deltas) == chosen
    )
    details$chosen_by <- paste0(
      "delta = ", signif(details$delta, 3), " is ",
      if (anyNA(losses)) "on the longest plateau." else "best by (35)."
    )
  }
  details
}

# Criterion (35), which is infinite where there are no pure variables.
pure_losses <- function(train, test, deltas, runtime) {
  s <- core_covariance(train, runtime)
  held <- core_covariance(test, runtime)
  partitions <- pure_partitions(s, deltas, train$degrees, runtime)
  apply(partitions, 2, function(labels) {
    is_pure <- labels > 0
    if (!any(is_pure)) {
      return(Inf)
    }
    pure <- signed_pure(s, labels)
    model <-
      pure_covariance(s, pure, runtime)[labels[is_pure], labels[is_pure]] *
      tcrossprod(pure$weights[is_pure])
    errors <- held[is_pure, is_pure] - model
    sqrt(mean(errors[upper.tri(errors)]^2))
  })
}

# The loss is <Omega, C> - log det Omega, for the held-out C.
choose_lambda <- function(pure, unit, delta, settings, over_split, runtime) {
  lambdas <- settings$lambda %||% delta
  if (is.character(lambdas)) lambdas <- seq(delta, 3 * delta, length.out = 5)
  if (length(lambdas) == 1) {
    return(list(lambda = lambdas))
  }
  losses <- over_split(function(train, test) {
    fitted <- pure_covariance(core_covariance(train, runtime), pure, runtime)
    held <- pure_covariance(core_covariance(test, runtime), pure, runtime)
    vapply(lambdas, function(lambda) {
      precision <- solve_precision(fitted, lambda * unit)
      values <- eigen(precision, symmetric = TRUE, only.values = TRUE)$values
      if (all(values > 0)) sum(precision * held) - sum(log(values)) else Inf
    }, numeric(1))
  })
  chosen <- seq_along(lambdas) == which.min(losses)
  list(
    lambda = lambdas[chosen],
    lambda_tuning = data.frame(lambda = lambdas, loss = losses, chosen = chosen)
  )
}
