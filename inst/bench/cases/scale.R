# How covclust() and the refined love() grow with the data.
estimators <- list(
  covclust = covclust, love = function(x) suppressMessages(love(x))
)
few <- clustered_data(128, 50000)$x
report_ratio(
  "Ten times the variables, to 128 x 50,000", timed(covclust(few), 2),
  timed(covclust(few[, 1:5000])),
  at_most = 15
)
wide <- clustered_data(500, 50000)
tall <- clustered_data(5000, 5000)$x
for (name in names(estimators)) {
  fit <- estimators[[name]]
  ours <- timed(fit(wide$x), 2)
  report(
    paste0(name, "(), 500 x 50,000: ARI"), ari(value_of(ours), wide$labels),
    0.95
  )
  memory <- eval(bquote(peak_memory(.(as.name(name))(data), wide$x)))
  report_memory("  peak memory", memory, 2)
  narrow <- wide$x[, 1:5000]
  small <- timed(fit(narrow))
  report_ratio("  cost of ten times the variables", ours, small, at_most = 15)
  report_ratio(
    "  cost of ten times the samples", timed(fit(tall), 2), small,
    at_most = 12
  )
}
rm(wide, tall)

# Each cluster is active in a tenth of the samples, where its members are often
# non-zero.
sparse_data <- function(n, p, k = 20) {
  labels <- rep_len(seq_len(k), p)
  active <- replicate(k, sample.int(n, n / 10), simplify = FALSE)
  rows <- lapply(labels, function(g) {
    sort(unique(c(sample(active[[g]], 0.03 * n), sample.int(n, 0.0206 * n))))
  })
  x <- Matrix::sparseMatrix(
    unlist(rows),
    p = c(0, cumsum(lengths(rows))), x = stats::rexp(sum(lengths(rows))),
    dims = c(n, p)
  )
  list(x = x, labels = labels)
}
sparse <- sparse_data(1e5, 5000)
ours <- timed(covclust(sparse$x), 1)
report(
  "covclust(), sparse 100,000 x 5,000: ARI", ari(value_of(ours), sparse$labels),
  0.95,
  note = sprintf("%.3g s", ours)
)
report_memory("  peak memory", peak_memory(covclust(data), sparse$x), 2)
