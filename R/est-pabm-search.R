# The search for a given number of communities under the full model, in which
# they need not be denser within than between.

max_sweeps <- 30L

# With more stored entries than this, searches that seldom gain are left out.
max_thorough_entries <- 5e5

is_thorough <- function(graph) length(graph@x) <= max_thorough_entries

# The best `labels`, their log-likelihood `score`, and whether the `shared`
# prior gave them. `start` holds further labels to start from.
full_search <- function(k, job, start = NULL) {
  if (k == 1) {
    return(best_search(job$graph, matrix(1L, ncol(job$graph)), 0L, job$runtime))
  }
  n <- ncol(job$graph)
  check_memory(
    14 * n * (k + 4), paste("`pabm()` on", count_of(n, "node")),
    "Use a smaller `k`."
  )
  points <- core_graph_embedding(job$graph, k, TRUE, job$runtime)
  start <- start %||% planted_communities(job, k)$labels
  starts <- cbind(cluster_directions(points, k, job$runtime), start)
  best_search(job$graph, starts, max_sweeps, job$runtime)
}

# Searches from every start under both priors.
best_search <- function(graph, starts, sweeps, runtime) {
  shared <- rep(c(FALSE, TRUE), each = ncol(starts))
  found <- core_move_nodes(
    graph, cbind(starts, starts), shared, sweeps, runtime
  )
  best <- which.max(found$scores)
  list(
    labels = found$labels[, best], score = found$scores[best],
    shared = shared[best]
  )
}
