# Groups that link mostly to another group, as buyers and sellers do. Each such
# pair looks like one dense community.

# The `result`, or one with about twice its communities if those avoid
# themselves. Two such groups can be too faint to pay for their labels.
with_opposed_groups <- function(result, job) {
  k <- max(result$labels)
  possible <- is.null(job$network$sides) && is_thorough(job$graph) &&
    affords_full_model(2 * k, job)
  halves <- if (possible) opposed_halves(job$graph, result$labels)
  if (is.null(halves)) {
    return(result)
  }
  start <- cbind(by_side(result$labels, halves))
  other <-
    penalized(best_search(job$graph, start, max_sweeps, job$runtime), job)
  other$chosen_by <-
    "The graph's spectrum shows groups that link mostly to other groups."
  if (is_better(other, result) && avoids_itself(other$labels, job)) {
    climb(other, job)
  } else if (k == 1) {
    other
  } else {
    result
  }
}

avoids_itself <- function(labels, job) {
  is.null(job$network$sides) && graph_modularity(job$graph, labels) < 0
}

# Random graphs stay within a radius of 1; a little more allows for small ones.
opposed_radius <- 1.05

# For each node its half of its community, or NULL. There are halves if the
# edges within the communities give the Bethe Hessian a negative eigenvalue at a
# negative radius (Saade, Krzakala and Zdeborova 2014). Scaled by its diagonal,
# its least eigenvector is found by so many `steps` of the power method.
opposed_halves <- function(graph, labels, steps = 100) {
  graph@x <- as.double(lie_within(graph, labels))
  degrees <- Matrix::colSums(graph)
  r <- opposed_radius * sqrt(max(sum(degrees^2) / max(sum(degrees), 1) - 1, 1))
  scales <- 1 / sqrt(r^2 - 1 + degrees)
  spread <- function(v) scales * as.vector(graph %*% (scales * v))
  v <- sin(seq_along(degrees)^2)
  for (step in seq_len(steps)) {
    v <- v - spread(v)
    v <- v / sqrt(sum(v^2))
  }
  if (r * sum(v * spread(v)) < -1) as.integer(v > 0)
}
