# Questionnaires, stocks and brain regions with known groups, beside the peers.
score_keys <- function(name, peers = list()) {
  data <- real_set(name)
  fits <-
    list(covclust = quietly(covclust(data$x)), love = quietly(love(data$x)))
  labels <- c(lapply(fits, cluster_labels), lapply(peers, function(f) f(data)))
  score <- function(labels, keys = data) {
    key_agreement(stats::setNames(labels, colnames(data$x)), keys)
  }
  levels <- lapply(every_level(fits$covclust), cluster_labels)
  c(
    either_key = vapply(labels, score, numeric(1)),
    finer_key = vapply(labels, score, numeric(1), data["truth"]),
    nearest_level = max(vapply(levels, score, numeric(1)))
  )
}

if (has_real_data()) {
  scores <- t(sapply(sets_in("items"), score_keys, item_peers()))
  means <- print_scores("ARI on the inventories", scores)
  report("Inventories: default level", means[["either_key.covclust"]], 0.73)
  report("Inventories: nearest level", means[["nearest_level"]], 0.81)
  single <- sapply(sets_in("scales"), function(name) {
    fit <- covclust(real_set(name)$x)
    c(fit$k, at_level(fit, "broad")$k) == 1
  })
  report("Single scales left whole by default", sum(single[1, ]), 4)
  report("  at some level", sum(single[2, ]), 6)
  others <- t(sapply(present(c("sp500", "fmri")), score_keys))
  print_scores("ARI on stocks and brain regions", others)
  targets <- c(sp500 = 0.5, fmri = 0.33)
  for (name in rownames(others)) {
    nearest <- others[name, "nearest_level"]
    report(paste(name, "at the nearest level"), nearest, targets[[name]])
  }
}
