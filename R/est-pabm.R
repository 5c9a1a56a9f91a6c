#' Find communities in a network
#'
#' Fits the popularity adjusted block model (PABM) of Sengupta and Chen (2018),
#' in which every node has its own popularity with every community. The ordinary
#' and the degree-corrected stochastic block models are special cases.
#'
#' @section Model:
#' Nodes \eqn{i} and \eqn{j}, of communities \eqn{k} and \eqn{l}, are joined
#' with probability \eqn{\Lambda_{il} \Lambda_{jk}}. Weights help to find the
#' communities, and a common factor in them changes nothing. The popularities
#' always describe whether an edge is present.
#'
#' @section The refined method:
#' This package's own estimator, which also suits sparse and large graphs.
#' 1. Several starts come from the leading eigenvectors of the regularised
#'    adjacency matrix, and from the subspaces that they span. Up to 1,500
#'    nodes, the published method gives another.
#' 2. Single nodes move to raise a marginal likelihood, once with independent
#'    popularities and once with popularities shrunk towards the
#'    degree-corrected model. The more likely result is kept.
#' 3. In similarity graphs, near neighbours predict a node's edges much better
#'    than any block model, and step 2 does harm. If that is so, and the
#'    published method has found much the same communities, its labels are
#'    returned, with a note.
#' 4. If instead independent popularities won in step 2, each node in doubt goes
#'    to its most probable community. The probabilities come from a Gibbs
#'    sampler, which learns the distribution of the popularities from the graph.
#'    This step is skipped for weighted graphs, above 250,000 edges, and where
#'    it would take more than about a second.
#'
#' @section The published method:
#' Section 3 of Noroozi et al. (2021): each column of the adjacency matrix, at
#' unit length, is written through `k` others by orthogonal matching pursuit,
#' and the normalised affinity of the coefficients is clustered spectrally. It
#' needs a dense graph. The paper's theorems concern the least-squares
#' partition, which this approximates; they cover neither method.
#'
#' @section Tuning:
#' Without `k`, the candidates run up to 10.
#' * `"bic"` is the marginal log-likelihood less \eqn{K (K + 1) \log(n) / 2}. It
#'   is right where the model holds, but real networks have ever finer
#'   structure, and it overshoots.
#' * `"penalty"` is the paper's (3.27) with the penalty (3.28), and the
#'   published method's only criterion. That penalty is 0 for one community, so
#'   its default search starts from two. It needs a dense graph.
#' * `"auto"`, the refined default, also asks each further community to raise
#'   that score by 0.8 a node, or by 15% of the largest rise if that is less.
#'   True communities do so easily. The two figures were set on four real
#'   networks.
#'
#' @section Input:
#' An edge list's ends are its columns `from` and `to`, or `source` and
#' `target`, or else its first two. They hold names, never indices. Its weights
#' are the column called `weight`, or else a single further numeric column.
#' Loops are dropped, and of the edges between two nodes, in either direction,
#' the heaviest is kept; a message says so. Isolated nodes get label 0. Negative
#' and missing weights are errors.
#'
#' @section Time and memory:
#' For each candidate \eqn{K}, the refined method takes time of order \eqn{|E| K
#' + n K^2} and memory of order \eqn{|E| + n K^2}. It handles millions of edges,
#' and forms an n x n matrix only for up to 1,500 nodes. The published method
#' takes order \eqn{n^2 K^2} and an n x n matrix, so about 15,000 nodes are its
#' practical limit.
#'
#' @inheritParams covclust-input
#' @param x A square adjacency matrix, dense or sparse; an igraph graph; or a
#'   data frame of edges. See Input.
#' @param k `NULL` to choose the number of communities, a whole number up to 100
#'   to fix it, or several as candidates.
#' @param method A string: `"refined"` or `"published"`.
#' @param weighted `TRUE` or `FALSE`: whether to use the weights, if there are
#'   any.
#' @param criterion A string, for the refined method. See Tuning.
#' @param clustering A string, for the published method: `"subspace"`, or the
#'   paper's baseline, `"spectral"`, which clusters the normalised adjacency
#'   matrix itself.
#' @param popularity A string, for the published method: how to estimate the
#'   popularities. `"rank_one"` is the best such approximation of each block
#'   (2.10), and `"average"` is (2.8).
#' @return A [covclust_fit] of class `covclust_pabm`; see [pabm-methods]. It
#'   also holds
#'   * `popularity`: \eqn{\Lambda}, as from `coef()`.
#'   * `strength`: each node's popularity with its own community.
#'   * `edges`, `modularity`: the number of edges, and Newman's modularity of
#'     the communities.
#'   * `tuning`: `k` and the `score` or `loss` of each candidate tried.
#' @references
#' Noroozi, M., Rimal, R. and Pensky, M. (2021). Estimation and clustering in
#' popularity adjusted block model. *Journal of the Royal Statistical Society,
#' Series B* 83(2), 293-317. Equations and sections are numbered as in its
#' preprint, *Estimation and clustering in popularity adjusted stochastic block
#' model*.
#'
#' Sengupta, S. and Chen, Y. (2018). A block model for node popularity in
#' networks with community structure. *Journal of the Royal Statistical Society,
#' Series B* 80(2), 365-386.
#' @examples
#' set.seed(1)
#' data <- simulate_pabm(n = 300, k = 3)
#' fit <- pabm(data$x)
#' fit
#' compare_clusters(fit, data$labels)
#' plot(fit, data$x)
#' @export
pabm <- function(x, k = NULL, method = c("refined", "published"), ...,
                 weighted = TRUE, criterion = c("auto", "bic", "penalty"),
                 clustering = c("subspace", "spectral"),
                 popularity = c("rank_one", "average"), threads = NULL,
                 progress = NULL) {
  check_dots_empty(...)
  if (missing(x)) abort("argument", "`x` is missing: pass the network.")
  method <- check_choice(method)
  check_method_arguments("pabm", method)
  settings <- list(
    method = method, weighted = check_flag(weighted),
    criterion = if (method == "refined") check_choice(criterion) else "penalty",
    clustering = check_choice(clustering),
    popularity = check_choice(popularity)
  )
  runtime <- new_runtime(threads, progress)
  network <- read_network(x, settings$weighted)
  n <- sum(network$used)
  why <- if (n < max_communities) {
    paste("only", n, "nodes have edges")
  } else {
    "time grows as its square"
  }
  settings["k"] <- list(check_k(k, min(n, max_communities), why))
  if (length(settings[["k"]]) == 1) warn_unused("criterion", "`k` is fixed")
  least <- if (settings$criterion == "penalty") 2 else 1
  candidates <- settings[["k"]] %||% seq(least, max(least, min(10, n %/% 3)))
  communities <- if (method == "refined") {
    refined_communities(network, max(candidates), runtime)
  } else {
    published_communities(network$graph, settings, runtime)
  }
  result <- choose_communities(
    communities, candidates, network, settings, runtime
  )
  if (isTRUE(result$suits_sampler)) {
    runtime$stage("Settling the nodes in doubt")
    result$labels <- settle_doubts(network$graph, result$labels, runtime)
  }
  new_network_fit(network, result, settings, runtime)
}

max_communities <- 100
