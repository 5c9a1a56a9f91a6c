# A whole methylation array: 850,000 probes in 200 samples, with 2,000 planted
# modules of 20.
n <- 200
p <- 850000
labels <- sample(c(rep(1:2000, 20), integer(p - 40000)))
factors <- cbind(0, matrix(stats::rnorm(n * 2000), n))
x <- matrix(0, n, p)
for (some in split(seq_len(p), seq_len(p) %/% 10000)) {
  loadings <- rep((labels[some] > 0) * runif(length(some), 0.6, 0.9), each = n)
  x[, some] <- factors[, labels[some] + 1] * loadings +
    stats::rnorm(length(loadings)) * sqrt(1 - loadings^2)
}

ours <- timed(quietly(covclust(x)), 1)
found <- cluster_labels(value_of(ours))
report("Share of the planted members found", mean(found[labels > 0] > 0), 0.99)
report("  ARI among them", ari(found[labels > 0], labels[labels > 0]), 0.99)
block <- x[, 1:10000]
eighth <- c(timed(crossprod(block))) * (p / ncol(block))^2 / 8
report_ratio(
  "  time over that of crossprod() for an eighth", ours, eighth,
  at_most = 1
)
report_memory("  peak memory", peak_memory(covclust(data), x), 6)
