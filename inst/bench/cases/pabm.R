# pabm() against igraph's Leiden algorithm, and on real networks. The paper's
# designs are in inst/reproduce.
error_rate <- function(a, b) 100 * compare_clusters(a, b)[["misclassification"]]

quiet_pabm <- function(...) suppressMessages(pabm(...))
leiden <- function(graph) igraph::cluster_leiden(graph, "modularity")$membership
as_igraph <- function(x) igraph::graph_from_adjacency_matrix(x, "undirected")

# Communities in which a node has about `within` edges, and `between` to others.
planted <- function(sizes, within, between) {
  n <- sum(sizes)
  rates <- matrix(between / n, length(sizes), length(sizes))
  diag(rates) <- pmin(within / sizes, 0.8)
  list(
    x = igraph::as_adj(igraph::sample_sbm(n, rates, sizes)),
    labels = rep(seq_along(sizes), sizes)
  )
}

# Neither method is told the number of communities.
race <- function(label, data, at_most) {
  graph <- as_igraph(data$x)
  ours <- timed(quiet_pabm(data$x))
  peer <- timed(leiden(graph))
  report_ratio(
    paste(label, "time over Leiden's"), ours, peer, at_most = at_most
  )
  report(
    "  ARI", ari(value_of(ours), data$labels),
    note = sprintf("Leiden %.3f", ari(value_of(peer), data$labels))
  )
}

if (installed("igraph")) {
  for (n in c(2e4, 1e5)) {
    few <- simulate_pabm(n, 3, "two_level", homophily = 4, degree = 50)
    many <- planted(rep(n / 100, 100), 16, 4)
    race(sprintf("%d nodes, K = 3:", n), few, 1)
    race(sprintf("%d nodes, K = 100:", n), many, 3)
  }
  report_memory("  peak memory, K = 3", peak_memory(pabm(data), few$x), 1.5)
  report_memory("  peak memory, K = 100", peak_memory(pabm(data), many$x), 1.5)

  designs <- list(
    "2 of 200" = c(200, 200), "20 of 30" = rep(30, 20),
    "100 of 30" = rep(30, 100), "15 to 600" = c(600, 300, 100, 50, 30, 15, 15)
  )
  print_scores("ARI on planted partitions", t(sapply(designs, function(sizes) {
    rowMeans(replicate(5, {
      data <- planted(sizes, 12, 4)
      graph <- as_igraph(data$x)
      found <- list(
        pabm = quiet_pabm(data$x), leiden = leiden(graph),
        infomap = igraph::cluster_infomap(graph)$membership
      )
      vapply(found, ari, numeric(1), data$labels)
    }))
  })))
}

score_graph <- function(name) {
  data <- real_set(name)
  # The peers read the weights from the graph.
  graph <- igraph::simplify(igraph::graph_from_data_frame(data$x, FALSE))
  peer <- function(labels) stats::setNames(labels, igraph::V(graph)$name)
  data$truth <- data$truth[igraph::V(graph)$name]
  weights <- igraph::E(graph)$weight
  logs <- if (!is.null(weights)) log1p(weights / stats::median(weights))
  fit <- quiet_pabm(data$x)
  found <- list(
    default = fit$labels,
    told_k = quiet_pabm(data$x, nlevels(factor(data$truth)))$labels,
    leiden = peer(best_leiden(graph, weights)),
    leiden_log = peer(best_leiden(graph, logs)),
    infomap = peer(igraph::cluster_infomap(graph)$membership)
  )
  nearest <- function(levels) max(vapply(levels, key_agreement, 0, data))
  path <- lapply(c(0.5, 2), function(r) peer(best_leiden(graph, logs, r)))
  c(
    vapply(found, key_agreement, numeric(1), data),
    nearest = nearest(lapply(every_level(fit), cluster_labels)),
    leiden_nearest = nearest(c(path, found["leiden_log"])),
    two_seeds = ari(fit$labels, quiet_pabm(data$x)$labels)
  )
}

real_network <- function(name, weighted, at_least = NULL) {
  if (!has_real_data(name)) {
    return(invisible())
  }
  edges <- utils::read.csv(file.path(data_folder, name, "edges.csv"))
  fit <- function(k) suppressMessages(pabm(edges, k, weighted = weighted))
  label <- paste(name, if (weighted) "with weights" else "without weights")
  path <- file.path(data_folder, name, "labels.csv")
  if (file.exists(path)) {
    truth <- with(utils::read.csv(path), stats::setNames(label, node))
    known <- length(unique(truth))
    report(
      paste0(label, ": accuracy (%)"), 100 - error_rate(fit(known), truth),
      at_least
    )
    label <- paste0("  with ", known, " known")
  }
  report(paste0(label, ": K chosen"), fit(NULL)$k)
}
if (has_real_data() && installed("igraph")) {
  scores <- t(sapply(sets_in("graphs"), score_graph))
  means <- print_scores("ARI on networks with known groups", scores)
  report("Networks: default", means[["default"]], 0.54)
  report("Networks: nearest level", means[["nearest"]], 0.62)
  report("Networks: two seeds", means[["two_seeds"]], 0.93)
  report("Networks: told K", means[["told_k"]], 0.58)
  trade <- stored("world_trade")
  report("World trade", key_agreement(quiet_pabm(trade$x)$labels, trade), 0.3)
  real_network("polblogs", FALSE, 94.5)
  real_network("butterfly4", FALSE, 88)
  real_network("butterfly4", TRUE, 95)
  real_network("butterfly", FALSE)
  real_network("butterfly", TRUE)
  real_network("brain_coactivation", FALSE)
}
