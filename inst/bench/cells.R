# Simulated single cells. Each of 20 modules of 50 genes is switched on in a
# tenth of them.

planted_modules <- function(genes) {
  c(rep(1:20, each = 50), integer(genes - 1000))
}

# Sparse genes x cells counts, with about a share of them `filled`.
draw_cells <- function(n, genes, filled = 0.05) {
  drawn <- stats::rpois(n, filled * genes * exp(stats::rnorm(n, -0.08, 0.4)))
  on <- which(matrix(stats::runif(20 * n) < 0.1, 20), arr.ind = TRUE)
  on <- on[rep(seq_len(nrow(on)), stats::rpois(nrow(on), 20)), ]
  Matrix::sparseMatrix(
    c(
      sample.int(genes, sum(drawn), TRUE),
      50 * (on[, 1] - 1) + sample.int(50, nrow(on), TRUE)
    ),
    c(rep(seq_len(n), drawn), on[, 2]),
    x = 1, dims = c(genes, n)
  )
}

# The same in an HDF5 file.
write_cells <- function(cells, genes = 1e4) {
  sink <- HDF5Array::HDF5RealizationSink(
    as.integer(c(genes, cells)),
    type = "integer", filepath = tempfile(fileext = ".h5"), name = "counts",
    H5type = "H5T_STD_U16LE", chunkdim = c(genes, 50), level = 1
  )
  grid <- DelayedArray::colAutoGrid(sink, ncol = 5000)
  for (b in seq_along(grid)) {
    block <- draw_cells(ncol(grid[[b]]), genes)
    DelayedArray::write_block(sink, grid[[b]], as.matrix(block))
  }
  DelayedArray::close(sink)
  methods::as(sink, "DelayedArray")
}
