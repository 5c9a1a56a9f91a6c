#' Find communities in a network
#'
#' Fits the popularity adjusted block model (PABM) of Sengupta and Chen (2018),
#' which finds *communities*: groups of nodes that connect alike. Every node has
#' its own *popularity* with every community, which says how readily it links to
#' that community's members. The ordinary and the degree-corrected stochastic
#' block models are special cases.
#'
#' @section Model:
#' Nodes \eqn{i} and \eqn{j}, of communities \eqn{k} and \eqn{l}, are joined
#' with probability \eqn{\Lambda_{il} \Lambda_{jk}}. The popularities always
#' describe whether an edge is present.
#'
#' @section Weights:
#' The refined method reads only the order of the weights, so their unit, offset
#' and tail play no part. Each is judged against what is usual for its two
#' nodes, so that a dense graph of flows shows more than the nodes' sizes. The
#' weights are left out if they are no heavier within the communities of the
#' unweighted graph than between them, and show no clearer ones of their own.
#' `print()` says which happened. The published method reads the weights as they
#' are, also where step 4 calls on it.
#'
#' @section The refined method:
#' This package's own estimator, which also suits sparse and large graphs.
#' 1. **Find dense communities.** Communities are divided, merged and improved
#'    node by node, for as long as a *planted partition* describes the graph
#'    better (Zhang and Peixoto 2020). That is the special case in which each
#'    community is denser within than between. A community is added only if it
#'    improves the fit by more than chance could, so a random graph gets just
#'    one. If the weights show none but the edges do, the communities of the
#'    highest modularity are taken.
#' 2. **Let the popularities vary.** Single nodes move to raise the likelihood
#'    of the full model. The moves are kept if the popularities prove to vary
#'    freely, or if the score rises by a third.
#' 3. **Search further if in doubt.** If step 1 found nothing or step 2 moved a
#'    fifth of the nodes, the search starts afresh with one community more and
#'    one fewer, until neither helps. A further community must raise the score
#'    by 5%. Groups that link mostly to each other, as buyers and sellers do,
#'    are told apart by the spectral test of Saade et al. (2014).
#' 4. **Settle close calls.** In a small unweighted graph whose popularities
#'    vary freely, each node in doubt goes to its most probable community, by
#'    Gibbs sampling. In a similarity graph, a few near neighbours predict a
#'    node's edges better than any block model. The published method's result is
#'    then taken if it is much the same, and `print()` says so.
#' 5. **Add levels.** A *level* is one complete division of the nodes; see
#'    [cluster_levels()]. The broad and the fine level have the highest
#'    modularity at resolutions 0.5 and 2. They are descriptions, and are not
#'    tested against chance. The communities of steps 1 to 4 are the default,
#'    and the middle level. If they are broader or finer than all, they take
#'    that level's place, and the middle one has resolution 1.
#'
#' If `k` is given, the default's communities are returned if there are that
#' many. Otherwise steps 1, 2 and 4 are run for that number, with a fresh search
#' if it is 10 or less. The fit then has one level.
#'
#' Nodes with no path between them never share a community, unless `k` is less
#' than the number of such separate parts.
#'
#' The order of the edges plays no part. Only the fresh searches and the
#' published method draw random numbers; use [set.seed()] to repeat those.
#'
#' @section The published method:
#' Section 3 of Noroozi et al. (2021): each column of the adjacency matrix, at
#' unit length, is written through `k` others by orthogonal matching pursuit,
#' and the normalised affinity of the coefficients is clustered spectrally. It
#' needs a dense graph. The paper's theorems concern the least-squares
#' partition, which this approximates; they cover neither method.
#'
#' @section Tuning:
#' * `"auto"`, the refined default, is described above. It can reach 1,000
#'   communities, or on graphs of over 25,000 nodes as many as keep the
#'   popularities under 200 MB. Of several `k`, it takes the nearest.
#' * `"bic"` is the full model's log-likelihood less \eqn{K (K + 1) \log(n) /
#'   2}. It is right where the model holds, but overshoots on real networks.
#' * `"penalty"` is the paper's (3.27) with the penalty (3.28), and the
#'   published method's only criterion. That penalty is 0 for one community, so
#'   its default search starts from two. It needs a dense graph.
#'
#' Without `k`, the last two try up to 10. A note says so if a search ends at
#' its limit.
#'
#' @section Two-mode graphs:
#' A two-mode, or bipartite, graph has two kinds of node, such as people and
#' events, and edges only between the kinds. The refined method finds
#' communities on both sides. Each lies on one side, and `k` counts those of
#' both together.
#'
#' By default these are taken as two-mode: an igraph graph with a `type` for
#' each vertex, an edge list whose two columns share no node, and an incidence
#' matrix, whose rows and columns are different nodes. Set `two_mode = TRUE` if
#' the two sides use the same names, or if an incidence matrix is square and has
#' no names, or has two or three columns.
#'
#' @section Input:
#' The rows and columns of a matrix are matched by name if it has both.
#'
#' An edge list is a data frame or a two-column matrix. Its ends are its columns
#' `from` and `to`, or `source` and `target`, or else its first two. They hold
#' the nodes' names; a number is read as a name, not as a position. Its weights
#' are the column called `weight` or `combined_score`, as STRING has it, or else
#' a single further numeric column that is no ID or date. Loops are dropped, and
#' the edges between two nodes, in either direction, are added up; a message
#' says so. The model has no directions. Isolated nodes get label 0. A larger
#' weight means a closer link. Negative and missing weights are errors.
#'
#' A file may hold an edge list or a matrix as a table, or be in GraphML, GML,
#' Pajek, Matrix Market or Cytoscape's SIF. The first three need igraph.
#'
#' @section Time and memory:
#' The refined method's time is about in proportion to the edges, and it handles
#' millions of them. It forms an n x n matrix only for up to 1,500 nodes. Steps
#' 2 and 3 take time of order \eqn{n K^2}, and are left out for many dense
#' communities in a large graph. The published method takes order \eqn{n^2 K^2}
#' and an n x n matrix, so about 15,000 nodes are its practical limit.
#'
#' @inheritParams covclust-input
#' @param x An adjacency or incidence matrix, dense or sparse; an igraph graph;
#'   or an edge list, or the path of a file with one. See Input.
#' @param min_size A whole number. The nodes of smaller communities get label 0.
#' @param k `NULL` to choose the number of communities, a whole number up to
#'   1,000 to fix it, or several as candidates.
#' @param two_mode `TRUE` or `FALSE`: whether the graph has two kinds of node.
#'   With `NULL` that is read from `x`; see Two-mode graphs.
#' @param method A string: `"refined"` or `"published"`.
#' @param weighted `TRUE` or `FALSE`: whether to use the weights, if there are
#'   any.
#' @param level A string: the level that the fit shows. `"auto"` is the default
#'   level. The others give the same as [at_level()] would.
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
#'   * `strength`: each node's popularity with its own community. If that links
#'     more densely to another, as in a two-mode graph, the other is taken.
#'   * `edges`, `modularity`: the number of edges, and Newman's modularity of
#'     the communities.
#'   * `weights_as`: `"ranks"` or `"ignored"`, if the refined method had
#'     weights.
#'   * `side`: for a two-mode graph, 1 or 2 for each node.
#'   * `tuning`: `k` and the `score` or `loss` of each candidate tried.
#' @references
#' Noroozi, M., Rimal, R. and Pensky, M. (2021). Estimation and clustering in
#' popularity adjusted block model. *Journal of the Royal Statistical Society,
#' Series B* 83(2), 293-317. Equations and sections are numbered as in its
#' preprint, *Estimation and clustering in popularity adjusted stochastic block
#' model*.
#'
#' Saade, A., Krzakala, F. and Zdeborova, L. (2014). Spectral clustering of
#' graphs with the Bethe Hessian. *Advances in Neural Information Processing
#' Systems* 27.
#'
#' Sengupta, S. and Chen, Y. (2018). A block model for node popularity in
#' networks with community structure. *Journal of the Royal Statistical Society,
#' Series B* 80(2), 365-386.
#'
#' Zhang, L. and Peixoto, T. P. (2020). Statistical inference of assortative
#' community structures. *Physical Review Research* 2(4), 043271.
#' @concept bipartite
#' @concept community detection
#' @concept stochastic block model
#' @family estimators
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
                 popularity = c("rank_one", "average"), two_mode = NULL,
                 threads = NULL, progress = NULL, min_size = 1,
                 level = c("auto", "broad", "middle", "fine")) {
  check_dots_empty(...)
  if (missing(x)) abort("argument", "`x` is missing: pass the network.")
  method <- check_choice(method)
  check_method_arguments("pabm", method)
  settings <- list(
    method = method, weighted = check_flag(weighted),
    criterion = if (method == "refined") check_choice(criterion) else "penalty",
    clustering = check_choice(clustering),
    popularity = check_choice(popularity),
    two_mode = if (!is.null(two_mode)) check_flag(two_mode),
    min_size = check_whole(min_size), level = check_choice(level)
  )
  runtime <- new_runtime(threads, progress)
  network <- read_network(x, settings$weighted, two_mode = settings$two_mode)
  n <- sum(network$used)
  why <- if (n < max_communities) {
    paste("only", n, "nodes have edges")
  } else {
    "every pair of communities has its own parameters"
  }
  settings["k"] <- list(check_k(k, min(n, max_communities), why))
  if (length(settings[["k"]]) == 1) warn_unused("criterion", "`k` is fixed")
  check_memory(
    popularity_copies * n * max(settings[["k"]], 1),
    paste("`pabm()` on", count_of(n, "node")), "Use a smaller `k`."
  )
  visits <- canonical_order(network)
  search <- if (method == "refined") refined_levels else published_levels
  found <- search(in_node_order(network, visits), settings, runtime)
  network$weights <- found$weights
  fits <- lapply(found$levels, function(level) {
    level$labels[visits] <- level$labels
    suppressMessages(
      new_network_fit(network, level, settings, runtime), "covclust_message"
    )
  })
  bundle_levels(fits, found$default, found$named)
}

# An order of the nodes that does not depend on that of the input: by falling
# degree, then by the number of walks of two and of three steps, then by name.
canonical_order <- function(network) {
  degrees <- diff(network$graph@p)
  present <- without_weights(network)
  two <- as.vector(present %*% degrees)
  three <- as.vector(present %*% two)
  names <- as_utf8(network$variables[network$used])
  order(-degrees, -two, -three, names, method = "radix")
}

in_node_order <- function(network, visits) {
  network$graph <- Matrix::t(network$graph[, visits])[, visits]
  network$sides <- network$sides[visits]
  network
}

max_communities <- 1000

# Fitting the popularities takes about this many nodes x communities matrices.
popularity_copies <- 6

# The automatic choice keeps each of those under 200 MB, but may always reach
# 100 communities.
most_communities <- function(network) {
  n <- sum(network$used)
  min(max(2.5e7 %/% n, 100), max_communities, n)
}
