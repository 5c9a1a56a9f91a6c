# Similarity graphs, in which each node is joined to its near neighbours. A few
# of those describe its edges far better than any block model, whose likelihood
# then pulls nodes the wrong way. The published method suits them.

# Up to this many nodes the published method is cheap enough to try.
max_pursuit_nodes <- 1500

# The published method's `labels` and its `pursuit`, or NULL if the graph is too
# large. Any `k` columns can explain a node that has few more edges than that,
# so sparse graphs give NULL too.
pursuit_start <- function(k, job) {
  n <- ncol(job$graph)
  if (k == 1 || n > max_pursuit_nodes || length(job$graph@x) < 5 * k * n) {
    return(NULL)
  }
  job$cache$gram <- job$cache$gram %||% column_gram(job$graph, job$runtime)
  pursuit <- core_matching_pursuit(job$cache$gram, k, job$runtime)
  # A start need not have converged.
  labels <- suppressWarnings(
    subspace_communities(pursuit, k, job$runtime), "covclust_warning"
  )
  list(labels = labels, pursuit = pursuit)
}

# The published method reads the weights themselves, unless they were ignored.
similarities <- function(job) {
  if (identical(job$network$weights, "ranks")) job$network$graph else job$graph
}

# Of the block model's squared error, the pursuit leaves about all on graphs
# from that model, and a half to two thirds on nearest-neighbour graphs.
local_error_share <- 2 / 3

# NULL unless this is a similarity graph. Then the published method's labels, if
# they are much the same as the block model's `first` or `other` result, and
# else the dense communities as they were before any node moved.
similarity_result <- function(first, job, other = first) {
  labels <- first$labels
  start <- if (is.null(job$network$sides)) pursuit_start(max(labels), job)
  if (is.null(start)) {
    return(NULL)
  }
  items <- start$pursuit$items
  overlaps <- job$cache$gram[cbind(pmax(c(items), 1), c(col(items)))]
  unexplained <- 1 - colSums(start$pursuit$coefficients * overlaps)
  # The block model's fit is clipped at 1.
  graph <- job$graph / max(job$graph@x)
  by_neighbours <- sum(Matrix::colSums(graph^2) * unexplained)
  by_blocks <- squared_error(graph, labels, job$runtime)
  if (by_neighbours < local_error_share * by_blocks) {
    found <- start$labels
    if (identical(job$network$weights, "ranks")) {
      raw <- list(graph = similarities(job), runtime = job$runtime)
      found <- pursuit_start(max(labels), c(raw, cache = new.env()))$labels
    }
    published <- is_close(labels, found) || is_close(other$labels, found)
    list(labels = if (published) found else first$groups, published = published)
  }
}

# The published method with its own choice among the numbers next to `k`.
similarity_communities <- function(k, job) {
  settings <- list(clustering = "subspace", criterion = "penalty")
  network <- replace(job$network, "graph", list(similarities(job)))
  communities <- published_communities(network$graph, settings, job$runtime)
  near <- seq(max(k - 1, 2), k + 1)
  found <- choose_communities(communities, near, network, settings, job$runtime)
  c(found[names(found) != "at_limit"], published = TRUE)
}
