# Small operations on plain matrices.

# The column of each row's largest entry, and 0 for a row of zeros.
strongest_column <- function(x) {
  core_strongest_entries(x, rep(1, ncol(x)))$labels
}

# The entry of each row in its cluster's column, and 0 for label 0.
own_entries <- function(x, labels) {
  replace(
    numeric(length(labels)), labels > 0, x[cbind(seq_along(labels), labels)]
  )
}

# The matrix with `weights` in each row's own cluster.
membership_matrix <- function(labels, weights, k = max(labels)) {
  x <- matrix(0, length(labels), k)
  x[cbind(seq_along(labels), labels)] <- weights[labels > 0]
  x
}

# The inverse of a symmetric matrix on all but its negligible directions.
pseudo_inverse <- function(x) {
  if (length(x) == 0) {
    return(x)
  }
  spectrum <- scaled_spectrum(x)
  spectrum$vectors %*% (t(spectrum$vectors) / spectrum$values)
}

# A matrix F with a row for each direction of a positive semi-definite `x` that
# is not negligible, such that F'F is the pseudo_inverse().
inverse_root <- function(x) {
  spectrum <- scaled_spectrum(x)
  kept <- spectrum$values > 0
  t(spectrum$vectors[, kept, drop = FALSE]) / sqrt(spectrum$values[kept])
}

scaled_spectrum <- function(x) {
  scales <- ifelse(diag(x) == 0, 0, 1 / sqrt(abs(diag(x))))
  spectrum <- eigen(x * scales * rep(scales, each = nrow(x)), symmetric = TRUE)
  kept <- abs(spectrum$values) > 1e-12 * max(abs(spectrum$values))
  list(
    values = spectrum$values[kept],
    vectors = spectrum$vectors[, kept, drop = FALSE] * scales
  )
}

# Puts a matrix over the `used` variables into one of zeros over all.
expand_square <- function(x, used) {
  if (all(used)) {
    return(x)
  }
  full <- matrix(0, length(used), length(used))
  full[used, used] <- x
  full
}

gaussian_matrix <- function(rows, columns) {
  matrix(stats::rnorm(as.double(rows) * columns), rows, columns)
}

leading_columns <- function(x, count) {
  x[, seq_len(min(max(count, 1), ncol(x))), drop = FALSE]
}

# Gives each pair of items the entry of their clusters, and 0 for label 0.
expand_blocks <- function(x, labels) {
  padded <- expand_square(x, c(FALSE, rep(TRUE, nrow(x))))
  padded[labels + 1, labels + 1, drop = FALSE]
}

# Rows of zeros stay as they are.
unit_rows <- function(x) x / pmax(sqrt(rowSums(x^2)), .Machine$double.xmin)

# For changing a diagonal in place, where `diag<-` would copy the matrix.
diagonal_places <- function(size) cbind(seq_len(size), seq_len(size))

# The same as membership_matrix(), as a sparse matrix.
sparse_membership <- function(labels, weights, k = max(labels)) {
  inside <- which(labels > 0)
  Matrix::sparseMatrix(
    inside, labels[inside],
    x = weights[inside], dims = c(length(labels), k)
  )
}

# Up to rounding, whatever the scale.
is_symmetric <- function(x) {
  isTRUE(max(abs(x - Matrix::t(x)), 0) <= 1e-12 * max(abs(x), 0))
}

# At most `most` of the numbers 1 to `count`, evenly spaced.
spread_places <- function(count, most) {
  unique(round(seq(1, count, length.out = most)))
}

# Puts the rows of the `used` items among rows of zeros for the others.
expand_rows <- function(x, used) {
  if (all(used)) {
    return(x)
  }
  full <- matrix(0, length(used), ncol(x))
  full[used, ] <- x
  full
}

center_columns <- function(x) t(t(x) - colMeans(x))
