# Similarity graphs, in which each node is joined to its near neighbours. A few
# of those describe its edges far better than any block model, whose likelihood
# then pulls nodes the wrong way. The published method suits them.

# Up to this many nodes the published method is cheap enough to try.
max_pursuit_nodes <- 1500

# Of the block model's squared error, a node's near neighbours leave about all
# on graphs from that model, and a half to two thirds on similarity graphs.
local_error_share <- 2 / 3

# Any `k` columns can explain a node that has few more edges than that, so
# sparse graphs are not tried.
is_similarity_graph <- function(labels, job) {
  n <- length(labels)
  k <- max(labels)
  if (k == 1 || n > max_pursuit_nodes || length(job$graph@x) < 5 * k * n) {
    return(FALSE)
  }
  gram <- column_gram(job$graph, job$runtime)
  pursuit <- core_matching_pursuit(gram, k, job$runtime)
  overlaps <- gram[cbind(pmax(c(pursuit$items), 1), c(col(pursuit$items)))]
  unexplained <- 1 - colSums(pursuit$coefficients * overlaps)
  # The block model's fit is clipped at 1.
  graph <- job$graph / max(job$graph@x)
  sum(Matrix::colSums(graph^2) * unexplained) <
    local_error_share * squared_error(graph, labels, job$runtime)
}

# NULL unless this is a similarity graph. Then the published method's best of
# the `counts`, if it is much the same as the block model's `first` or `other`
# result, and else the dense communities as they were before any node moved.
similarity_result <- function(first, counts, job, other = first) {
  network <- job$network
  if (!is.null(network$sides) || !is_similarity_graph(first$labels, job)) {
    return(NULL)
  }
  # It reads the weights themselves, unless they were ignored.
  if (!identical(network$weights, "ranks")) network$graph <- job$graph
  settings <- list(k = counts, clustering = "subspace", criterion = "penalty")
  # It need not have converged, since it is kept only if it is close.
  found <- suppressWarnings(
    published_levels(network, settings, job$runtime)$levels[[1]],
    "covclust_warning"
  )
  if (is_close(first$labels, found$labels) ||
    is_close(other$labels, found$labels)) {
    c(found[names(found) != "at_limit"], published = TRUE)
  } else {
    replace(first, c("labels", "shared"), list(first$groups, NULL))
  }
}
