# Section 3 of Noroozi, Rimal and Pensky (2021).

published_levels <- function(network, settings, runtime) {
  list(default = 1, levels = list(choose_communities(
    published_communities(network$graph, settings, runtime),
    listed_candidates(network, settings), network, settings, runtime
  )))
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
