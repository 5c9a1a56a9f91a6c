# The refined method of pabm().

max_sweeps <- 30L

# The subspace of the PABM has K^2 dimensions; the first few carry most of it.
max_embedding_width <- 40

# Up to this many nodes the published method is cheap enough to be a start too.
max_pursuit_nodes <- 1500

# With more stored entries than this, only the most promising start is searched
# to the end.
max_thorough_entries <- 5e5

# Weights scaled so that their sums vary as Poisson counts do. Any common factor
# cancels.
as_counts <- function(graph, weighted) {
  if (weighted) graph@x <- graph@x * sum(graph@x) / sum(graph@x^2)
  graph
}

# A function that gives `labels` and their `score` for any `k` up to `most`.
refined_communities <- function(network, most, runtime) {
  graph <- as_counts(network$graph, network$weighted)
  n <- ncol(graph)
  width <- min(max(min(most^2, max_embedding_width), 2 * most), n)
  check_memory(
    14 * n * (width + 4), paste("`pabm()` on", count_of(n, "node")),
    "Use a smaller `k`."
  )
  runtime$stage("Embedding the graph")
  embedding <- if (most > 1) core_graph_embedding(graph, width, TRUE, runtime)
  gram <- if (n <= max_pursuit_nodes && most > 1) column_gram(graph, runtime)
  thorough <- length(graph@x) <= max_thorough_entries
  function(k) {
    if (k == 1) {
      return(best_search(graph, matrix(1L, n), 0L, runtime))
    }
    starts <- spectral_starts(embedding, k, thorough, runtime)
    pursuit <- if (!is.null(gram)) core_matching_pursuit(gram, k, runtime)
    # A start need not have converged.
    subspace <- if (!is.null(gram)) {
      suppressWarnings(
        subspace_communities(pursuit, k, runtime), "covclust_warning"
      )
    }
    starts <- unique(
      apply(cbind(starts, subspace), 2, order_by_size),
      MARGIN = 2
    )
    if (!thorough) {
      race <- core_move_nodes(graph, starts, logical(ncol(starts)), 1L, runtime)
      starts <- race$labels[, which.max(race$scores), drop = FALSE]
    }
    best <- best_search(graph, starts, max_sweeps, runtime)
    best$local <- !is.null(gram) && prefers_subspace(
      network$graph, gram, pursuit, best$labels, subspace, runtime
    )
    if (best$local) best$labels <- subspace
    best$suits_sampler <- thorough && suits_sampler(network, best)
    best
  }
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

# Searches from every start under both priors. Tiny graphs have near ties, so
# the first and plainest start wins unless another is clearly more likely.
best_search <- function(graph, starts, sweeps, runtime) {
  shared <- rep(c(FALSE, TRUE), each = ncol(starts))
  found <- core_move_nodes(
    graph, cbind(starts, starts), shared, sweeps, runtime
  )
  clear_lead <- 2
  first <- rep(seq_len(ncol(starts)) == 1, 2)
  best <- which.max(found$scores + clear_lead * first)
  list(
    labels = found$labels[, best], score = found$scores[best],
    shared = shared[best]
  )
}

# Of the block model's squared error, the pursuit leaves about all on graphs
# from that model, and a half to two thirds on nearest-neighbour graphs.
local_error_share <- 0.8

# In similarity graphs a few near neighbours describe a node's edges far better
# than any block model, and the block likelihood then pulls nodes the wrong way.
# There the subspace clustering is kept, if it has found much the same
# communities.
prefers_subspace <- function(graph, gram, pursuit, labels, subspace, runtime) {
  k <- max(labels)
  # Any `k` columns can explain a node that has few more edges than that.
  sparse <- length(graph@x) < 5 * k * length(labels)
  if (sparse ||
    compare_clusters(labels, subspace)[["misclassification"]] > 0.25) {
    return(FALSE)
  }
  overlaps <- gram[cbind(pmax(c(pursuit$items), 1), c(col(pursuit$items)))]
  unexplained <- 1 - colSums(pursuit$coefficients * overlaps)
  by_neighbours <- sum(Matrix::colSums(graph^2) * unexplained)
  by_neighbours < local_error_share * squared_error(graph, labels, runtime)
}
