# What the refined pabm() makes of the weights.

without_weights <- function(network) {
  graph <- network$graph
  if (network$weighted) graph@x <- rep(1, length(graph@x))
  graph
}

# Adds the `counts` that the search reads, and says in `weights` whether they
# are the weights' "ranks", or the weights were "ignored". With ranks it also
# says if the graph has `dense_edges`: dense communities without its weights.
with_counts <- function(network, runtime) {
  present <- without_weights(network)
  if (!network$weighted) {
    return(c(network, list(counts = present)))
  }
  ranked <- as_counts(relative_ranks(network$graph))
  search <- function(graph) {
    planted_search(graph, 1, most_communities(network), runtime, network$sides)
  }
  plain <- search(present)
  dense <- max(plain$labels) > 1
  used <- !dense || weights_agree(ranked, plain$labels) ||
    search(ranked)$score > plain$score
  c(network, if (used) {
    list(counts = ranked, weights = "ranks", dense_edges = dense)
  } else {
    list(counts = present, weights = "ignored")
  })
}

# How far each weight exceeds what is usual for its two nodes, on the scale of
# normal scores, and then on that of an exponential variable. That leaves no
# trace of the weights' unit, offset or tail. A node's usual score is its mean
# over all pairs, with 0 for those without an edge. So it matters most in dense
# graphs, where only the weights can show a node's size.
relative_ranks <- function(graph) {
  graph@x <- normal_ranks(graph@x)
  usual <- Matrix::colSums(graph) / ncol(graph)
  excess <- graph@x - (usual[graph@i + 1L] + usual[entry_columns(graph)])
  # Ranks bend the sizes of n nodes by about 1 / sqrt(n) each, which must not be
  # magnified into communities.
  z <- (excess - mean(excess)) / sqrt(stats::var(excess) + 2 / ncol(graph))
  graph@x <-
    pmax(-stats::pnorm(z, lower.tail = FALSE, log.p = TRUE), least_weight)
  graph
}

# Ties, up to rounding, share their mean.
normal_ranks <- function(weights) {
  order <- order(weights)
  sorted <- weights[order]
  ties <- cumsum(c(TRUE, diff(sorted) > 1e-12 * sorted[-1]))
  scores <- stats::qnorm(seq_along(weights) / (length(weights) + 1))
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

weights_agree <- function(ranked, labels) {
  within <- lie_within(ranked, labels)
  agreement <- suppressWarnings(stats::cor(ranked@x, within))
  isTRUE(agreement * sqrt(length(within) / 2) > least_weight_agreement)
}

describe_weights <- function(weights) {
  switch(weights %||% "none",
    ranks = " The weights count by their ranks, allowing for nodes' totals.",
    ignored = paste(
      " The weights are left out, since they are no heavier within the",
      "communities than between them."
    )
  )
}
