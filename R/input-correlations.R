# Correlations that no complete table of samples has: those of the pairs that
# were observed, the latent ones of ordered answers, and those of log ratios
# before they were centred.

# How these `values` are to be correlated: whether `pairwise`, by the `steps` of
# ordered answers, or as log ratios that are `closed`.
correlation_rules <- function(values, gaps, options, weights) {
  list(
    pairwise = !is.null(gaps) && needs_pairs(gaps, options$na),
    steps = if (options$transform == "ordinal") {
      t(apply(as.matrix(values), 2, hermite_coefficients, weights))
    },
    closed = options$transform == "clr" && ncol(values) <= max_closed_parts
  )
}

# Adds the `correlation` matrix that the samples' rules call for, if any.
with_correlations <- function(samples, runtime) {
  special <- special_correlations(samples, runtime)
  if (!is.null(special)) {
    # The pairs with fewer samples are shrunk until they are no noisier than
    # the rest. So they need not set the size for all.
    size <- common_size(special$sizes, 2)
    r <- special$correlation * sqrt(pmin(special$sizes / size, 1))
    r[diagonal_places(nrow(r))] <- 1
    samples[c("correlation", "degrees", "has_unseen_pairs")] <-
      list(unname(r), size - 1, any(special$sizes < 3))
  }
  if (isTRUE(samples$rules$closed)) {
    samples$correlation <- reopened_correlations(samples, runtime)
  }
  samples
}

unseen_pairs_note <- function(samples) {
  if (isTRUE(samples$has_unseen_pairs)) {
    paste(
      "Some pairs of variables were hardly ever observed together. They",
      "count as unrelated, which can divide a cluster."
    )
  }
}

# The pairwise or latent `correlation` matrix and the `sizes` of the samples
# behind its entries, or NULL if the samples serve as they are.
special_correlations <- function(samples, runtime) {
  pairwise <- isTRUE(samples$rules$pairwise)
  steps <- samples$rules$steps
  if (!pairwise && is.null(steps)) {
    return(NULL)
  }
  p <- length(samples$sd)
  check_memory(
    7 * p^2 + 4 * p * nrow(samples$values),
    paste("The", if (is.null(steps)) "pairwise" else "latent", "correlations"),
    "Use fewer variables."
  )
  result <- if (pairwise) {
    pairwise_correlations(samples, runtime)
  } else {
    list(
      correlation = core_correlation(samples, runtime),
      sizes = samples$degrees + 1
    )
  }
  if (!is.null(steps)) result <- latent_correlations(result, steps)
  result$correlation[diagonal_places(p)] <- 1
  result
}

# Means put into scattered gaps weaken all correlations alike. Gaps that come
# together spare some pairs, which then look like clusters. That matters once it
# changes correlations by about their standard error, for one variable in 50.
needs_pairs <- function(gaps, na) {
  if (na == "pairwise" && ncol(gaps) <= max_formed_variables) {
    return(TRUE)
  }
  shares <- Matrix::colMeans(gaps)
  worst <- utils::head(order(-shares * (shares < 1)), 500)
  shares <- shares[worst]
  both <- as.matrix(Matrix::crossprod(gaps[, worst, drop = FALSE]))
  excess <-
    (both / nrow(gaps) - tcrossprod(shares)) / tcrossprod(sqrt(1 - shares))
  diag(excess) <- 0
  affected <- rowSums(excess > 1 / sqrt(nrow(gaps)), na.rm = TRUE) > 0
  patterned <- sum(affected) > min(ncol(gaps), 1e4) / 50
  if (patterned && na == "impute") {
    inform(
      "Values are missing in patterns, which imputed means would turn into ",
      "clusters. Each correlation is therefore taken from the samples that ",
      "have both values."
    )
  } else if (!patterned && na == "pairwise") {
    inform(
      "The missing values are scattered, so means are imputed. That saves ",
      "holding the correlations of all pairs."
    )
  }
  patterned
}

pairwise_correlations <- function(samples, runtime) {
  seen <- 1 - as.matrix(samples$gaps)
  values <- dense_samples(samples) * seen
  over_pairs <- function(a, b) core_product(t(a), b, runtime)
  roots <- sample_roots(samples)
  totals <- over_pairs(seen * roots^2, seen)
  sums <- over_pairs(values * roots, seen)
  spread <- over_pairs(values^2, seen) - sums^2 / totals
  spread[!(spread > 1e-12)] <- NA
  r <- (over_pairs(values, values) - sums * t(sums) / totals) /
    sqrt(spread * t(spread))
  sizes <- if (is.null(samples[["weights"]])) {
    totals
  } else {
    totals^2 / pmax(over_pairs(seen * roots^4, seen), .Machine$double.xmin)
  }
  r[is.na(r) | sizes < 3] <- 0
  # Covariates and units cost each pair its share of their degrees of freedom.
  kept <- (samples$degrees + 1) / sum(roots^2)
  list(correlation = pmin(pmax(r, -1), 1), sizes = sizes * kept)
}

# Terms of the series below. Later ones matter only beyond a correlation of 0.9.
hermite_terms <- 30

# An answer is a step function of a normal variable. These are its coefficients
# in the normalised Hermite polynomials, so that two answers whose latent
# variables correlate at rho do so at sum(a * b * rho^(1, 2, ...)).
hermite_coefficients <- function(x, weights = NULL) {
  weights <- (weights %||% rep(1, length(x)))[!is.na(x)]
  answers <- sort(unique(x))
  shares <- proportions(c(rowsum(weights, match(x[!is.na(x)], answers))))
  cuts <- stats::qnorm(pmin(utils::head(cumsum(shares), -1), 1 - 1e-15))
  spread <- sqrt(sum(shares * (answers - sum(shares * answers))^2))
  steps <- diff(answers) * stats::dnorm(cuts) / spread
  coefficients <- numeric(hermite_terms)
  before <- 0
  polynomial <- 1
  for (k in seq_len(hermite_terms)) {
    coefficients[k] <- sum(steps * polynomial) / sqrt(k)
    following <- (cuts * polynomial - sqrt(k - 1) * before) / sqrt(k)
    before <- polynomial
    polynomial <- following
  }
  coefficients
}

# A weak prior on each latent correlation, as its precision. It keeps an empty
# cell between an easy and a hard item from giving 1.
latent_precision <- 1

# Solves that series for rho, by Newton's steps of limited length. `a` has a
# row of coefficients for each variable.
latent_correlations <- function(observed, a) {
  first <- tcrossprod(a[, 1])
  ridge <- latent_precision / pmax(observed$sizes, 1)
  rho <- 0 * first
  for (step in 1:25) {
    value <- slope <- 0
    for (k in rev(seq_len(hermite_terms))) {
      term <- tcrossprod(a[, k])
      slope <- slope * rho + k * term
      value <- (value + term) * rho
    }
    slope <- pmax(slope, 0)
    change <- (slope * (observed$correlation - value) - ridge * rho) /
      (slope^2 + ridge)
    last <- rho
    rho <- pmin(
      pmax(rho + pmin(pmax(change, -0.3), 0.3) * 0.9^(step %/% 8), -0.99), 0.99
    )
    if (max(abs(rho - last)[upper.tri(rho)]) < 1e-5) break
  }
  list(correlation = rho, sizes = observed$sizes * first^2)
}

# The estimators take one sample size. It is that which nine pairs in ten reach,
# where each counts by a `power` of its own size.
common_size <- function(sizes, power = 0) {
  pairs <- if (length(sizes) > 1) sizes[upper.tri(sizes)] else sizes
  pairs <- sort(pairs[pairs >= 3])
  reached <- cumsum(pairs^power) >= sum(pairs^power) / 10
  max(pairs[which.max(reached)], min_samples)
}

# Centring takes one dimension away, which makes all log ratios correlate a
# little against each other. That shows only among so few parts.
max_closed_parts <- 200

# Gives the log ratios the variance of their centre back.
reopened_correlations <- function(samples, runtime) {
  s <- core_covariance(samples, runtime)
  centre <- 0
  for (round in 1:5) centre <- 1 / sum(1 / (diag(s) + centre))
  stats::cov2cor(s + max(centre, .Machine$double.xmin))
}
