# Section 3 of Noroozi, Rimal and Pensky (2021).

# The inner products of the adjacency matrix's columns, scaled to unit length.
column_gram <- function(graph, runtime) {
  n <- ncol(graph)
  graph@x <- graph@x / rep(sqrt(Matrix::colSums(graph^2)), diff(graph@p))
  none <- matrix(0, n, 0)
  core_correlation(
    list(values = graph, basis = none, offset = none, degrees = 1), runtime
  )
}

# Sparse subspace clustering: spectral clustering of |W| + |W'|, for the W of
# (3.26), which the `pursuit` holds.
subspace_communities <- function(pursuit, k, runtime) {
  found <- pursuit$items > 0
  if (!any(found)) {
    return(rep_len(seq_len(k), ncol(found)))
  }
  affinity <- symmetric_graph(
    pursuit$items[found], col(found)[found], abs(pursuit$coefficients[found]),
    ncol(found)
  )
  spectral_communities(affinity, k, runtime)
}

spectral_communities <- function(graph, k, runtime) {
  cluster_directions(core_graph_embedding(graph, k, FALSE, runtime), k, runtime)
}

cluster_directions <- function(points, k, runtime, starts = 10) {
  run_kmeans(unit_rows(points), k, runtime, starts)
}

# A function that gives the labels for any `k`.
published_communities <- function(graph, settings, runtime) {
  n <- ncol(graph)
  gram <- NULL
  if (settings$clustering == "subspace") {
    check_memory(
      1.5 * n^2, paste("The published `pabm()` on", count_of(n, "node")),
      "`method = \"refined\"` needs no n x n matrix."
    )
    gram <- column_gram(graph, runtime)
  }
  function(k) {
    list(labels = if (k == 1) {
      rep(1L, n)
    } else if (is.null(gram)) {
      spectral_communities(graph, k, runtime)
    } else {
      subspace_communities(core_matching_pursuit(gram, k, runtime), k, runtime)
    })
  }
}

# (3.27) with the penalty (3.28). The mean squared weight stands for the
# density, which it is without weights.
penalized_error <- function(graph, labels, runtime) {
  n <- length(labels)
  k <- max(labels)
  penalty <- sum(graph@x^2) / n * k * sqrt(log(n) * log(k)^3)
  squared_error(graph, labels, runtime) + penalty
}

# Of the rank-one blocks, clipped at 1.
squared_error <- function(graph, labels, runtime) {
  n <- length(labels)
  k <- max(labels)
  popularity <- core_rank_one_blocks(graph, labels, runtime)
  from <- graph@i + 1L
  to <- rep(seq_len(n), diff(graph@p))
  at_edges <- pair_probabilities(popularity, labels, from, to)
  members <- split(seq_len(n), labels)
  squares <- 0
  for (a in seq_len(k)) {
    for (b in seq_len(k)) {
      squares <- squares + clipped_squares(
        popularity[members[[a]], b], popularity[members[[b]], a]
      )
    }
  }
  squares + sum(graph@x * (graph@x - 2 * at_edges))
}

# The sum of min(u_i v_j, 1)^2 over all i and j, without forming them.
clipped_squares <- function(u, v) {
  v <- sort(v)
  below <- findInterval(1 / u, v)
  sum(u^2 * c(0, cumsum(v^2))[below + 1] + length(v) - below)
}

# (2.8)
average_popularity <- function(graph, labels) {
  counts <- core_block_counts(graph, labels)
  counts$degrees / sqrt(pmax(counts$weights, 1))[labels, , drop = FALSE]
}

pair_probabilities <- function(popularity, labels, from, to) {
  padded <- cbind(0, popularity)
  pmin(
    padded[cbind(from, labels[to] + 1)] * padded[cbind(to, labels[from] + 1)], 1
  )
}
