# A million cells of 10,000 genes in an HDF5 file, in one run.
if (installed("HDF5Array")) {
  cells <- write_cells(as.numeric(Sys.getenv("COVCLUST_CELLS", 1e6)))
  saved <- tempfile()
  seconds <- timed(memory <- eval(bquote(peak_memory(saveRDS(
    covclust(data, transform = "counts", variables_in = "rows"), .(saved)
  ), cells))), 1)
  report(
    paste(ncol(cells), "cells: ARI"), ari(readRDS(saved), planted_modules(1e4)),
    0.9,
    note = sprintf("%.0f s", seconds)
  )
  report_memory("  peak memory", memory, 2)
}
