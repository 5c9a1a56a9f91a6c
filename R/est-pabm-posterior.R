# The last step of the refined pabm(): nodes in doubt go to the community that
# is most probable for them. The local search takes edges for Poisson counts,
# popularities for gamma variables, and all other nodes' labels for certain.
# This step assumes none of the three.

# A node may go where the local search's objective falls by less than this.
doubt_margin <- 6

# More levels or sweeps than these gain little in simulations.
popularity_levels <- 20
chain_sweeps <- list(learning_sweeps = 30L, counted_sweeps = 100L)

# About a second's worth; see `chain_work()`.
max_chain_work <- 5e5

# The sampler's edges are binary and its popularities independent, so it helps
# only where the `result` found them so.
suits_sampler <- function(job, result) {
  isFALSE(result$shared) && !identical(job$network$weights, "ranks") &&
    is.null(job$network$sides) && is_thorough(job$graph)
}

settle_doubts <- function(graph, labels, runtime) {
  start <- match(labels, unique(labels))
  allowed <- core_move_gains(graph, start, runtime) > -doubt_margin
  choices <- rowSums(allowed)
  if (all(choices == 1) ||
    chain_work(graph, max(start), choices) > max_chain_work) {
    return(labels)
  }
  chain <- c(chain_start(graph, start), chain_sweeps)
  posterior <- core_community_posterior(graph, chain, allowed + 0, runtime)
  settled <- max.col(posterior, "first")
  if (all(start %in% settled)) settled else labels
}

# A sweep's cost, in units of one neighbour. Exponentials make a community as
# dear as ten, and refitting a block's tables as dear as a hundred.
chain_work <- function(graph, k, choices) {
  sum(choices * (diff(graph@p) + 10 * k)) + 100 * k^2
}

# Levels are evenly spaced in the square root, as the error of a count is. Each
# node starts at the one nearest its degree over its community's mean.
chain_start <- function(graph, labels) {
  counts <- core_block_counts(graph, labels)
  means <- (counts$weights / tabulate(labels))[labels, , drop = FALSE]
  roots <- sqrt((counts$degrees + 2) / (means + 2))
  step <- max(roots) / popularity_levels
  places <- pmin(ceiling(roots / step), popularity_levels)
  storage.mode(places) <- "integer"
  list(
    labels = labels, places = places,
    levels = (step * (seq_len(popularity_levels) - 0.5))^2
  )
}
