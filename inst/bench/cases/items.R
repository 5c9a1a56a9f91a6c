# Questionnaires, stocks and brain regions with known groups, beside the peers.
score_keys <- function(name, peers = list()) {
  data <- real_set(name)
  score <- function(labels) {
    key_agreement(stats::setNames(labels, colnames(data$x)), data)
  }
  ours <- lapply(list(covclust = covclust, love = love), function(estimator) {
    fit <- suppressMessages(estimator(data$x))
    levels <- vapply(every_level(fit), function(x) score(x$labels), numeric(1))
    c(default = score(fit$labels), nearest = max(levels))
  })
  c(unlist(ours), vapply(peers, function(peer) score(peer(data$x)), numeric(1)))
}

if (has_real_data()) {
  scores <- t(sapply(sets_in("items"), score_keys, item_peers()))
  means <- print_scores("ARI on the inventories", scores)
  report("Inventories: default level", means[["covclust.default"]], 0.73)
  report("Inventories: nearest level", means[["covclust.nearest"]], 0.81)
  single <- sapply(sets_in("scales"), function(name) {
    fit <- covclust(real_set(name)$x)
    c(fit$k, at_level(fit, "broad")$k) == 1
  })
  report("Single scales left whole by default", sum(single[1, ]), 4)
  report("  at some level", sum(single[2, ]), 6)
  others <- t(sapply(c("sp500", "fmri"), score_keys))
  print_scores("ARI on stocks and brain regions", others)
  report("sp500: nearest level", others["sp500", "covclust.nearest"], 0.5)
  report("fmri: nearest level", others["fmri", "covclust.nearest"], 0.33)
}
