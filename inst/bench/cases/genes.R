# Gene modules against regulons and Gene Ontology terms, beside the peers, and
# how often they recur in other samples.
score_modules <- function(name, score, power) {
  data <- real_set(name)
  ours <- lapply(list(covclust = covclust, love = love), function(estimator) {
    fine_modules(data$x, estimator)
  })
  vapply(c(ours, gene_peers(data$x, power)), score, numeric(1), data)
}

small_studies <- function(name) {
  data <- real_set(name)
  rowMeans(replicate(4, {
    x <- data$x[sample(nrow(data$x), 16), ]
    x <- x[, apply(x, 2, stats::sd) > 0]
    c(
      covclust = regulon_agreement(fine_modules(x), data),
      tempered_tree = regulon_agreement(tempered_tree(x, 0.25), data)
    )
  }))
}

steadiness <- function(name) {
  x <- real_set(name)$x
  few <- sample(nrow(x), min(nrow(x), 32))
  c(
    halves = between_halves(x), love_halves = between_halves(x, love),
    one_less = recurrence(fine_modules(x[few, ]), fine_modules(x[few[-1], ]))
  )
}

if (has_real_data()) {
  table_of <- function(names, ...) {
    with_best_of_grid(t(sapply(present(names), score_modules, ...)))
  }
  means <- print_scores(
    "Agreement with regulons",
    table_of(regulon_sets, regulon_agreement, 0.25)
  )
  report("Regulons: covclust()", means[["covclust"]], 0.3)
  report("Regulons: love()", means[["love"]], 0.305)
  means <- print_scores(
    "The same from 16 samples", t(sapply(present(regulon_sets), small_studies))
  )
  report("Regulons from 16 samples", means[["covclust"]], 0.1)

  terms <- table_of(
    c(bulk_go_sets, other_term_sets, "genes/pbmc"), sharp_go_terms, 0.5
  )
  print_scores("Sharp GO terms", terms)

  sets <- present(c(regulon_sets, bulk_go_sets, other_term_sets[-2]))
  means <- print_scores("Modules that recur", t(sapply(sets, steadiness)))
  report("Between halves: covclust()", means[["halves"]], 0.55)
  report("Between halves: love()", means[["love_halves"]], 0.58)
  report("Without one of 32 samples", means[["one_less"]], 0.8)
}
if (has_real_data("genes/kang")) {
  counts <- real_set("genes/kang")$counts
  recurring <- function(estimator) {
    mean(replicate(6, between_halves(counts, estimator, transform = "counts")))
  }
  report("Between halves of the cells: covclust()", recurring(covclust), 0.55)
  report("Between halves of the cells: love()", recurring(love), 0.68)
}
