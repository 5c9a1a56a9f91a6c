# Questionnaires, stocks and brain regions with known groups, beside the peers.
score_keys <- function(data, peers = list()) {
  score <- function(labels) {
    key_agreement(stats::setNames(labels, colnames(data$x)), data)
  }
  fit <- covclust(data$x)
  known <- length(unique(stats::na.omit(data$truth)))
  c(
    default = score(fit$labels),
    nearest = max(sapply(every_level(fit), function(x) score(x$labels))),
    told = score(suppressWarnings(covclust(data$x, known))$labels),
    love = score(suppressWarnings(love(data$x))$labels),
    vapply(peers, function(peer) score(peer(data)), numeric(1))
  )
}

if (has_real_data()) {
  peers <- item_peers()
  scores <- over_versions("items", function(data) score_keys(data, peers))
  means <- print_scores("ARI on the inventories", scores)
  report("Inventories: default level", means[["default"]], 0.64)
  report("  nearest level", means[["nearest"]], 0.73)
  report("  told the number", means[["told"]], 0.69)
  whole <- print_scores("Single scales", over_versions("scales", \(data) {
    fit <- covclust(data$x)
    0 + c(default = fit$k == 1, some_level = any(cluster_levels(fit)$k == 1))
  }))
  report("Single scales left whole by default", whole[1], 0.42)
  report("  at some level", whole[2], 0.92)
  targets <- c(sp500 = 0.5, fmri = 0.35)
  for (name in present(names(targets))) {
    scores <- score_keys(real_set(name))
    report(
      name, scores[["default"]], targets[[name]],
      note = sprintf("love() %.2f", scores[["love"]])
    )
  }
}
