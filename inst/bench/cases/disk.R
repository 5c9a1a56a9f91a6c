# Counts in an HDF5 file, of 10,000 genes at 5% density.

if (installed("HDF5Array")) {
  truth <- planted_modules(1e4)
  cluster <- function(x) {
    suppressMessages(covclust(x, transform = "counts", variables_in = "rows"))
  }
  cells <- write_cells(3e5)
  reading <- timed(DelayedArray::blockApply(
    cells, length,
    grid = DelayedArray::colAutoGrid(cells), as.sparse = TRUE
  ), 1)
  ours <- timed(cluster(cells), 1)
  report("300,000 cells: ARI", ari(value_of(ours), truth), 0.9)
  report_ratio("  time over that of reading", ours, reading, at_most = 5)
  report_ratio(
    "  cost of ten times the cells", ours, timed(cluster(cells[, 1:3e4]), 1),
    at_most = 12
  )
  report_memory("  peak memory", at_most = 2, peak_memory(
    covclust(data, transform = "counts", variables_in = "rows"), cells
  ))
  if (installed("future.apply")) {
    future::plan("multisession", workers = 2)
    shared <- timed(cluster(cells), 1)
    future::plan("sequential")
    report_ratio("  two workers' time over one's", shared, ours)
    report(
      "  their ARI with one", ari(value_of(shared), value_of(ours)$labels), 1
    )
  }
}
