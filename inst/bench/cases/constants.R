# What moves when each constant of the search is taken out, or set far off.
# src/core/search/options.h says what they are.
changes <- c(
  tempered_share = 0.2, most_tempered = 1000, group_power = 1, least_link = 0,
  most_correlation = 0.999, kinds = 1, resolution = 1, finer_resolution = 1.25,
  gap_power = 0, most_misfit = 0, least_group_share = 0, least_domain_gap = 2,
  middle_factor = 0.35, least_scale_correlation = 2, one_scale_correlation = 2,
  one_factor_correlation = 0.85, least_loading_share = 0
)

search_scores <- function() {
  fitted_to <- function(names, score) {
    sapply(names, function(name) {
      data <- real_set(name)
      score(covclust(data$x), data)
    })
  }
  at_fine <- function(score) {
    function(fit, data) {
      c(score(cluster_sets(at_level(fit, "fine")), data), fit$k > 45)
    }
  }
  keys <- function(fit, data) {
    each <- sapply(every_level(fit), \(x) key_agreement(x$labels, data))
    c(key_agreement(fit$labels, data), max(each))
  }
  set.seed(1)
  items <- rowMeans(fitted_to(sets_in("items"), keys))
  regulons <- fitted_to(regulon_sets, at_fine(regulon_agreement))
  terms <- fitted_to(bulk_go_sets, at_fine(sharp_go_terms))
  skewed <- function(n) exp(clustered_data(n, 200, 4)$x)
  c(
    items = items[1], nearest = items[2],
    scales = sum(fitted_to(sets_in("scales"), function(fit, data) fit$k == 1)),
    stocks_brain = mean(fitted_to(c("sp500", "fmri"), keys)[1, ]),
    regulons = mean(regulons[1, ]), terms = sum(terms[1, ]),
    fine_default = sum(regulons[2, ], terms[2, ]),
    middle = predicted_share(real_set("genes/yeast")$x, middle_labels),
    m1 = mean(replicate(10, with(simulate_blocks(), ari(covclust(x), labels)))),
    skewed = mean(replicate(10, {
      x <- cbind(skewed(40), matrix(stats::rlnorm(40 * 800), 40))
      mean(covclust(x)$labels[1:200] > 0)
    }))
  )
}

if (has_real_data(c(regulon_sets, bulk_go_sets))) {
  scores <- sapply(c(0, seq_along(changes)), function(i) {
    old <- options(covclust.search = changes[i])
    on.exit(options(old))
    search_scores()
  })
  colnames(scores) <- c("as set", paste(names(changes), changes))
  print(round(t(scores), 3), width = 160)
}
