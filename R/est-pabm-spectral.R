# Spectral and subspace clustering of a graph, which both methods of pabm() use.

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
  points <- solved(
    core_graph_embedding(graph, k, FALSE, runtime), "The eigenvectors"
  )
  cluster_directions(points, k, runtime)
}

cluster_directions <- function(points, k, runtime) {
  run_kmeans(unit_rows(points), k, runtime, 10)
}
