# The two objectives of the local search, with their parameters held fixed.
reference_objective <- function(a, labels, shared, prior) {
  z <- outer(labels, seq_len(nrow(prior)), "==")
  d <- a %*% z
  m <- t(z) %*% d
  rising <- function(a, x) lgamma(a + x) - lgamma(a)
  blocks <- if (shared) {
    -sum(m[m > 0] * log(m[m > 0])) / 2
  } else {
    sum(lfactorial(c(m[upper.tri(m)], diag(m) / 2)), diag(m) / 2 * log(2)) -
      sum(rising(colSums(z) * prior, m))
  }
  sum(rising(prior[labels, ], d)) + blocks + sum(lfactorial(colSums(z)))
}

# The sampler of pabm(), with each likelihood written out over all pairs.
reference_posterior <- function(a, chain, allowed) {
  z <- chain$labels
  places <- chain$places
  levels <- chain$levels
  communities <- seq_len(ncol(places))
  state <- 1
  draw <- function(weights) {
    state <<- (48271 * state) %% (2^31 - 1)
    which.max(cumsum(weights) / sum(weights) > state / (2^31 - 1))
  }
  # Levels x communities: prior times likelihood, were node i in community k.
  joint <- function(i, k) {
    vapply(communities, function(l) {
      others <- setdiff(which(z == l), i)
      prior / sum(prior) * vapply(levels, function(x) {
        p <- pmin(rates[k, l] * x * levels[places[others, k]], 0.98)
        prod(dbinom(a[i, others], 1, p))
      }, 0)
    }, levels)
  }
  counts <- tabulate(places, length(levels))
  counts <- counts + mean(counts) / 10
  sums <- 0 * allowed
  for (sweep in seq(-chain$learning_sweeps, chain$counted_sweeps - 1)) {
    if (sweep <= 0) {
      prior <- counts + 0.1
      counts <- 0
      towards <- matrix(levels[places], nrow(a))[, z]
      by_block <- function(x) rowsum(t(rowsum(x, z)), z)
      rates <- (by_block(a) + 0.5) /
        (by_block(towards * t(towards) * (1 - diag(nrow(a)))) + 1)
    }
    for (i in seq_along(z)) {
      joints <- lapply(communities, joint, i = i)
      shares <- allowed[i, ] * (tabulate(z[-i], max(communities)) + 1) *
        vapply(joints, function(x) prod(colSums(x)), 0)
      z[i] <- draw(shares)
      places[i, ] <- apply(joints[[z[i]]], 2, draw)
      counts <- counts + rowSums(proportions(joints[[z[i]]], 2))
      if (sweep >= 0) sums[i, ] <- sums[i, ] + shares / sum(shares)
    }
  }
  sums / chain$counted_sweeps
}

# The planted partition's penalised log-likelihood, over that of one community.
reference_planted_score <- function(a, labels) {
  d <- rowSums(a)
  expected <- tcrossprod(d) * (1 - diag(length(d)))
  score <- function(g) {
    k <- max(g)
    block <- outer(g, g, function(x, y) x * (x == y))
    edges <- tapply(a, block, sum)
    means <- tapply(expected * sum(a) / sum(expected), block, sum)
    sum((edges * log(edges / means))[edges > 0]) / 2 +
      sum(lfactorial(tabulate(g))) + lfactorial(k) + lgamma(k) -
      lgamma(length(g) + k) - k * log1p(sum(a) / 2) / 2
  }
  score(labels) - score(0 * labels + 1)
}
