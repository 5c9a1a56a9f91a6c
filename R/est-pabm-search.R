# The search for a given number of communities under the full model, in which
# they need not be denser within than between.

max_sweeps <- 30L

# The subspace of the PABM has K^2 dimensions; the first few carry most of it.
max_embedding_width <- 40

# With more stored entries than this, only the most promising start is searched
# to the end.
max_thorough_entries <- 5e5

is_thorough <- function(graph) length(graph@x) <= max_thorough_entries

# The best `labels`, their log-likelihood `score`, and whether the `shared`
# prior gave them. `start` holds further labels to start from.
full_search <- function(k, job, start = NULL) {
  graph <- job$graph
  runtime <- job$runtime
  if (k == 1) {
    return(best_search(graph, matrix(1L, ncol(graph)), 0L, runtime))
  }
  starts <- cbind(
    spectral_starts(embedding_for(k, job), k, is_thorough(graph), runtime),
    start, pursuit_start(k, job)$labels
  )
  starts <- unique(apply(starts, 2, order_by_size), MARGIN = 2)
  if (!is_thorough(graph)) {
    race <- core_move_nodes(graph, starts, logical(ncol(starts)), 1L, runtime)
    starts <- race$labels[, which.max(race$scores), drop = FALSE]
  }
  best_search(graph, starts, max_sweeps, runtime)
}

# Kept in the job's cache until a wider one is needed.
embedding_for <- function(k, job) {
  n <- ncol(job$graph)
  width <- min(max(min(k^2, max_embedding_width), 2 * k), n)
  if (is.null(job$cache$embedding) || ncol(job$cache$embedding) < width) {
    check_memory(
      14 * n * (width + 4), paste("`pabm()` on", count_of(n, "node")),
      "Use a smaller `k`."
    )
    job$cache$embedding <-
      core_graph_embedding(job$graph, width, TRUE, job$runtime)
  }
  job$cache$embedding
}

spectral_starts <- function(embedding, k, thorough, runtime) {
  cluster <- function(points) {
    cluster_directions(points, k, runtime, if (thorough) 5 else 1)
  }
  widths <- unique(pmin(c(if (thorough) k, 2 * k, k^2), ncol(embedding)))
  cbind(
    cluster(leading_columns(embedding, k)),
    vapply(widths, function(width) {
      cluster(
        core_subspace_embedding(leading_columns(embedding, width), k, runtime)
      )
    }, integer(nrow(embedding)))
  )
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
