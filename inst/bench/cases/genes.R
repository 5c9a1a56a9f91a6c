# Gene modules against regulons and Gene Ontology terms, beside the peers, and
# how little they depend on small changes to the data.
score_modules <- function(name, score, peers) {
  data <- real_set(name)
  ours <- lapply(list(covclust = covclust, love = love), function(estimator) {
    fit <- suppressMessages(estimator(data$x))
    fits <- list(default = fit, fine = at_level(fit, "fine"))
    vapply(fits, function(x) score(cluster_sets(x), data), numeric(1))
  })
  theirs <- vapply(peers, function(peer) score(peer(data$x), data), numeric(1))
  c(unlist(ours), theirs)
}

steadiness <- function(name) {
  x <- real_set(name)$x
  refit <- function(x) suppressMessages(covclust(x))
  fit <- refit(x)
  noise <- stats::rnorm(length(x)) * rep(apply(x, 2, stats::sd), each = nrow(x))
  agreement <- function(other) {
    truth <- ifelse(fit$labels > 0, fit$labels, fit$k + seq_len(ncol(x)))
    key_agreement(other$labels, list(truth = truth))
  }
  fewer <- refit(x[-sample(nrow(x), 1), ])
  c(
    noise = agreement(refit(x + noise / 1000)), one_less = agreement(fewer),
    change_in_k = abs(fewer$k / fit$k - 1)
  )
}

if (has_real_data()) {
  table_of <- function(names, ...) t(sapply(present(names), score_modules, ...))
  means <- print_scores(
    "Agreement with regulons",
    table_of(regulon_sets, regulon_agreement, gene_peers(0.25))
  )
  targets <- c(0.16, 0.27, 0.13, 0.26)
  for (i in 1:4) report(
    paste("Regulons:", names(means)[i]), means[i], targets[i]
  )

  terms <- table_of(
    c(bulk_go_sets, other_term_sets, "genes/pbmc"), sharp_go_terms,
    gene_peers(0.5)
  )
  print_scores("Sharp GO terms", terms, colSums)
  total <- function(names) sum(terms[names, "covclust.fine"])
  if (has_real_data(bulk_go_sets)) {
    report("Sharp GO terms: bulk", total(bulk_go_sets), 65)
  }
  if (has_real_data("genes/pbmc")) {
    report("Sharp GO terms: pbmc", total("genes/pbmc"), 24)
  }

  means <- print_scores(
    "Agreement with the first fit",
    t(sapply(present(c(regulon_sets, bulk_go_sets)), steadiness))
  )
  report("ARI after noise of 0.1%", means[["noise"]], 0.95)
  report("ARI without one sample", means[["one_less"]], 0.8)
  report("  relative change in K", means[["change_in_k"]], at_most = 0.15)
}
