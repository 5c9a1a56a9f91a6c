# Counts in an HDF5 file, of 10,000 genes at 5% density.

# Each of 20 modules of 50 genes is switched on in a tenth of the cells.
write_cells <- function(cells, genes = 1e4) {
  path <- tempfile(fileext = ".h5")
  sink <- HDF5Array::HDF5RealizationSink(
    as.integer(c(genes, cells)),
    type = "integer", filepath = path, name = "counts",
    H5type = "H5T_STD_U16LE", chunkdim = c(genes, 50), level = 1
  )
  grid <- DelayedArray::colAutoGrid(sink, ncol = 5000)
  for (b in seq_along(grid)) {
    n <- ncol(grid[[b]])
    drawn <- stats::rpois(n, 0.049 * genes * exp(stats::rnorm(n, -0.08, 0.4)))
    on <- which(matrix(stats::runif(20 * n) < 0.1, 20), arr.ind = TRUE)
    on <- on[rep(seq_len(nrow(on)), stats::rpois(nrow(on), 20)), ]
    block <- Matrix::sparseMatrix(
      c(
        sample.int(genes, sum(drawn), TRUE),
        50 * (on[, 1] - 1) + sample.int(50, nrow(on), TRUE)
      ),
      c(rep(seq_len(n), drawn), on[, 2]),
      x = 1, dims = c(genes, n)
    )
    DelayedArray::write_block(sink, grid[[b]], as.matrix(block))
  }
  DelayedArray::close(sink)
  methods::as(sink, "DelayedArray")
}

if (installed("HDF5Array")) {
  truth <- c(rep(1:20, each = 50), integer(9000))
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
