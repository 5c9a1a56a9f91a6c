# What the refined pabm() makes of the weights.

# Adds the `counts` that the search reads, and says in `weights` whether they
# are the weights' "ranks", or the weights were "ignored".
with_counts <- function(network, runtime) {
  present <- network$graph
  if (!network$weighted) {
    return(c(network, list(counts = present)))
  }
  present@x <- rep(1, length(present@x))
  ranked <- network$graph
  ranked@x <- exponential_scores(ranked@x)
  ranked <- as_counts(ranked)
  if (weights_agree(ranked, present, most_communities(network), runtime)) {
    return(c(network, list(counts = ranked, weights = "ranks")))
  }
  c(network, list(counts = present, weights = "ignored"))
}

# What the weights of these ranks would be on average, if they were exponential.
# That leaves no trace of their unit, offset or tail. Ties share their mean.
exponential_scores <- function(weights) {
  order <- order(weights)
  sorted <- weights[order]
  ties <- cumsum(c(TRUE, diff(sorted) > 1e-12 * sorted[-1]))
  scores <- cumsum(1 / rev(seq_along(weights)))
  replace(weights, order, (rowsum(scores, ties)[, 1] / tabulate(ties))[ties])
}

# Scaled so that their sums vary as Poisson counts do.
as_counts <- function(graph) {
  graph@x <- graph@x * sum(graph@x) / sum(graph@x^2)
  graph
}

# Weights agree with communities if they are heavier within them by so many
# standard errors.
least_weight_agreement <- 3

# Whether they agree with the communities of the edges that are `present`, or
# else show clearer ones. Where those edges have none, they are all there is.
weights_agree <- function(ranked, present, most, runtime) {
  plain <- planted_search(present, 1, most, runtime)
  within <- plain$labels[ranked@i + 1L] == plain$labels[entry_columns(ranked)]
  agreement <- suppressWarnings(stats::cor(ranked@x, within))
  max(plain$labels) == 1 ||
    isTRUE(agreement * sqrt(length(within) / 2) > least_weight_agreement) ||
    planted_search(ranked, 1, most, runtime)$score > plain$score
}

describe_weights <- function(weights) {
  switch(weights %||% "none",
    ranks = " The weights count by their ranks.",
    ignored = paste(
      " The weights are left out, since they are no heavier within the",
      "communities than between them."
    )
  )
}
