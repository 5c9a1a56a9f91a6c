# Single cells as sparse counts in memory.
cluster <- function(x) quietly(covclust(x, transform = "counts"))

if (has_real_data("genes/pbmc")) {
  counts <- real_set("genes/pbmc")$counts
  ours <- timed(cluster(counts), 2)
  report_ratio(
    "Raw pbmc counts: time over that of tcrossprod()", ours,
    timed(Matrix::tcrossprod(counts), 1),
    at_most = 1
  )
  dense <- as.matrix(counts)
  report_ratio(
    "  over that of the dense counts", ours, timed(cluster(dense), 1),
    at_most = 1
  )
  rm(dense)
}

counts <- Matrix::t(draw_cells(5e4, 2e4, 0.06))
ours <- timed(cluster(counts), 1)
report(
  "50,000 cells x 20,000 genes: ARI", ari(value_of(ours), planted_modules(2e4)),
  0.9
)
if (installed("irlba")) {
  logs <- log1p(counts)
  report_ratio(
    "  time over that of 50 components by irlba", ours,
    timed(irlba::irlba(logs, 50, center = Matrix::colMeans(logs)), 1),
    at_most = 0.1
  )
  rm(logs)
}
report_ratio(
  "  cost of ten times the cells", ours, timed(cluster(counts[1:5000, ]), 1),
  at_most = 11
)
memory <- peak_memory(covclust(data, transform = "counts"), counts)
report_memory("  peak memory", memory, 3)
