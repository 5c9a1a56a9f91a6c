# Estimates of the popularities, and the edge probabilities that they give.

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

# The weight of the edges between each two communities, as a sparse matrix.
community_graph <- function(graph, labels) {
  members <- sparse_membership(labels, rep(1, length(labels)))
  Matrix::crossprod(members, graph %*% members)
}

# For each stored entry, whether its two nodes share a community.
lie_within <- function(graph, labels) {
  labels[graph@i + 1L] == labels[entry_columns(graph)]
}

graph_modularity <- function(graph, labels) {
  shares <- community_graph(graph, labels) / sum(graph@x)
  sum(Matrix::diag(shares) - Matrix::rowSums(shares)^2)
}
