# The accuracy of covclust(), and its speed beside ClustOfVar.
if (installed("psych")) {
  items <- stats::na.omit(psych::bfi[1:25])
  report("ARI on bfi", ari(covclust(items), rep(1:5, each = 5)), 0.95)
}
if (installed("huge")) {
  stocks <- stock_returns()
  report("ARI on stock returns", ari(covclust(stocks$x), stocks$labels), 0.5)
  resampled <- replicate(20, {
    ari(covclust(stocks$x[sample(1257, 1130), ]), stocks$labels)
  })
  report(
    "Mean ARI on 90% of the days", mean(resampled),
    note = sprintf("from %.2f to %.2f", min(resampled), max(resampled))
  )
}
report("Mean ARI on M1, rescaled and negated", at_least = 0.95, {
  mean(replicate(100, {
    data <- simulate_blocks(shuffle = TRUE)
    factors <- exp(stats::rnorm(200)) * sample(c(-1, 1), 200, TRUE)
    ari(covclust(t(t(data$x) * factors)), data$labels)
  }))
})

if (installed("ClustOfVar")) {
  data <- simulate_blocks(shuffle = TRUE)
  peer <- timed(ClustOfVar::hclustvar(data$x))
  ours <- timed(covclust(data$x))
  report_ratio("Speed-up over hclustvar(), p = 200", peer, ours)
  report("  ARI of covclust()", ari(value_of(ours), data$labels))
  clusters <- ClustOfVar::cutreevar(value_of(peer), 10)$cluster
  report("  ARI of hclustvar(), told K", ari(unname(clusters), data$labels))
}
