#' Simulate a network from the popularity adjusted block model
#'
#' Draws an undirected graph in which nodes \eqn{i} and \eqn{j}, of communities
#' \eqn{k} and \eqn{l}, are joined with probability \eqn{\Lambda_{il}
#' \Lambda_{jk}}. Time and memory are linear in the number of edges.
#'
#' @details
#' Communities are of equal size unless `sizes` is given. Their nodes come in
#' random order.
#'
#' * `"diverse"` is section 3.2 of Noroozi et al. (2021). Popularities are
#'   uniform on 0 to 1, times `omega` outside the node's own community.
#' * `"two_level"` is the design of Sengupta and Chen (2018), as that section
#'   describes it. A popularity is 0.8 or 0.2, each for a random half of a
#'   community, times \eqn{\sqrt{h / (1 + h)}} within the node's own community
#'   and \eqn{\sqrt{1 / (1 + h)}} outside it, where \eqn{h} is the `homophily`.
#'
#' @param n,k Whole numbers: the nodes and the communities.
#' @param design A string: one of the designs in Details.
#' @param omega A number from 0 to 1, for the diverse design.
#' @param homophily A non-negative number, for the two-level design.
#' @param degree `NULL`, or a non-negative number: the mean degree to thin the
#'   graph to.
#' @param sizes `NULL`, or whole numbers: the size of each community, in place
#'   of `n` and `k`.
#' @return A list of `x`, the sparse adjacency matrix; `labels`, the true
#'   communities; and `popularity`, the n x k matrix \eqn{\Lambda}.
#' @seealso [pabm()], which cites the paper.
#' @family simulation tools
#' @examples
#' data <- simulate_pabm(n = 300, k = 3)
#' compare_clusters(pabm(data$x, k = 3), data$labels)
#' @export
simulate_pabm <- function(n = 420, k = 3, design = c("diverse", "two_level"),
                          omega = 0.5, homophily = 2, degree = NULL,
                          sizes = NULL) {
  design <- check_choice(design)
  warn_unused(
    if (design == "diverse") "homophily" else "omega",
    "it belongs to the other design"
  )
  if (!is.null(sizes)) {
    warn_unused(c("n", "k"), "`sizes` sets it")
    sizes <- check_whole(sizes, several = TRUE)
    n <- sum(as.double(sizes))
    k <- length(sizes)
  }
  n <- check_whole(n, 2)
  k <- check_whole(k, 1, min(n, max_communities))
  check_memory(3 * as.double(n) * k, "The simulation", "Use a smaller `n`.")
  labels <- if (is.null(sizes)) rep_len(seq_len(k), n) else rep(
    seq_len(k), sizes
  )
  labels <- labels[sample.int(n)]
  own <- outer(labels, seq_len(k), "==")
  popularity <- if (design == "diverse") {
    stats::runif(length(own)) * ifelse(own, 1, check_number(omega, 0, 1))
  } else {
    homophily <- check_number(homophily, 0)
    halves <- function(x) rep_len(c(0.8, 0.2), length(x))[sample.int(length(x))]
    stats::ave(own + 0, labels[row(own)], col(own), FUN = halves) *
      sqrt(ifelse(own, homophily, 1) / (1 + homophily))
  }
  totals <- rowsum(popularity, labels)
  full_degree <- sum(totals * t(totals)) / n
  degree <- check_number(
    degree %||% full_degree, 0, full_degree,
    arg = "degree"
  )
  popularity <- popularity * sqrt(degree / full_degree)
  check_memory(10 * n * degree, "The simulation", "Set a smaller `degree`.")
  list(
    x = draw_graph(popularity, labels), labels = labels, popularity = popularity
  )
}

# Within each block, pairs are proposed at its largest probability, by skipping
# geometric gaps, and then thinned.
draw_graph <- function(popularity, labels) {
  members <- split(seq_along(labels), labels)
  blocks <- which(upper.tri(diag(length(members)), diag = TRUE), arr.ind = TRUE)
  edges <- Map(function(a, b) {
    rows <- members[[a]]
    columns <- members[[b]]
    rate <- max(popularity[rows, b]) * max(popularity[columns, a])
    places <-
      bernoulli_places(as.double(length(rows)) * length(columns), rate) - 1
    from <- rows[places %% length(rows) + 1]
    to <- columns[places %/% length(rows) + 1]
    chance <- popularity[from, b] * popularity[to, a] / rate
    kept <- (a != b | from < to) & stats::runif(length(from)) < chance
    cbind(from[kept], to[kept])
  }, blocks[, 1], blocks[, 2])
  edges <- do.call(rbind, edges)
  symmetric_graph(edges[, 1], edges[, 2], rep(1, nrow(edges)), length(labels))
}

# The successes among `trials` with the probability `rate`.
bernoulli_places <- function(trials, rate) {
  places <- numeric()
  while (rate > 0 && max(places, 0) < trials) {
    gaps <- stats::rgeom(ceiling(1.1 * trials * rate) + 10, rate) + 1
    places <- c(places, max(places, 0) + cumsum(gaps))
  }
  places[places <= trials]
}
