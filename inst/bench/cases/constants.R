# What moves when each constant of the search is taken out, or set far off.
# src/core/search/options.h says what they are.
changes <- c(
  kinds = 1, most_correlation = 0.9, least_loading_share = 0,
  tempered_share = 0.2, most_tempered = 1000, least_link = 0,
  least_isolation = 0.15,
  seed_deviations = 0, path_power = 0.5, noise_lift = 0, broad_resolution = 1,
  middle_resolution = 1, fine_resolution = 3, broad_link = 1, middle_link = 1,
  fine_link = 1, middle_factor = 0.35, most_misfit = 0
)

search_scores <- function() {
  fitted_to <- function(names, score) {
    sapply(names, function(name) {
      data <- real_set(name)
      score(covclust(data$x), data)
    })
  }
  modules <- function(score) function(fit, data) score(cluster_sets(fit), data)
  keys <- function(fit, data) {
    each <- sapply(every_level(fit), \(x) key_agreement(x$labels, data))
    c(key_agreement(fit$labels, data), max(each))
  }
  set.seed(1)
  items <- family_means(over_versions("items", \(x) keys(covclust(x$x), x)))
  skewed <- function(n) exp(clustered_data(n, 200, 4)$x)
  c(
    items = items[1], nearest = items[2],
    scales = sum(fitted_to(sets_in("scales"), function(fit, data) fit$k == 1)),
    stocks_brain = mean(fitted_to(c("sp500", "fmri"), keys)[1, ]),
    regulons = mean(fitted_to(regulon_sets, modules(regulon_agreement))),
    terms = sum(fitted_to(bulk_go_sets, modules(sharp_go_terms))),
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
