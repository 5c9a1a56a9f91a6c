# The cells of an array, in the order in which R stores them.

# Spreads one vector a mode over all cells, and joins them with `combine`.
over_cells <- function(vectors, combine) {
  Reduce(function(a, b) as.vector(outer(a, b, combine)), vectors)
}

# Numbers the combinations of the modes' clusters, first mode fastest; 0 for a
# cell that any mode leaves out.
cell_blocks <- function(labels) {
  strides <- cumprod(c(1, vapply(labels, max, numeric(1))))
  offsets <- Map(
    function(g, stride) ifelse(g > 0, (g - 1) * stride, NA), labels,
    strides[seq_along(labels)]
  )
  blocks <- as.integer(over_cells(offsets, `+`)) + 1L
  replace(blocks, is.na(blocks), 0L)
}

block_names <- function(k) {
  over_cells(lapply(k, seq_len), function(a, b) paste(a, b, sep = ":"))
}

# Multiplies the `mode` of an array, whose first dimension holds the
# observations, by a levels x columns matrix.
multiply_mode <- function(x, mode, by, runtime) {
  others <- seq_along(dim(x))[-(mode + 1)]
  product <- core_product(unfold_mode(x, mode), by, runtime)
  aperm(array(product, c(dim(x)[others], ncol(by))), order(c(others, mode + 1)))
}

# A column for each level of the mode.
unfold_mode <- function(x, mode) {
  others <- seq_along(dim(x))[-(mode + 1)]
  matrix(aperm(x, c(others, mode + 1)), ncol = dim(x)[mode + 1])
}
