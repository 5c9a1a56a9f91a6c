# Sums over samples, which merge: those of blocks on disk, of chunks, and of
# cohorts. For values Y and a design D whose first column is constant, they are
# the `gram` D'D, the `cross` D'Y, the diagonal of Y'Y as `squares`, and perhaps
# all of it as `products`. The `counts` are the number of samples, and the sums
# of their weights and of those squared.

block_sums <- function(values, design = matrix(1, nrow(values)),
                       counts = rep(nrow(values), 3)) {
  list(
    gram = crossprod(design),
    cross = as.matrix(Matrix::crossprod(design, values)),
    squares = Matrix::colSums(with_values(values, stored_values(values)^2)),
    counts = as.double(counts)
  )
}

# Those of samples whose variables have mean 0, and a sum of squares of `share`
# or none.
standardized_sums <- function(samples, share, runtime) {
  sums <- block_sums(matrix(0, 1, length(samples$sd)))
  sums$squares <- share * (samples$sd > 0)
  c(sums, list(products = core_correlation(samples, runtime) * share))
}

merge_sums <- function(a, b) {
  if (is.null(a)) b else replace(a, names(b), Map(`+`, a[names(b)], b))
}

# The products are added in place.
with_products <- function(sums, values, runtime) {
  sums$products <- sums$products %||% matrix(0, ncol(values), ncol(values))
  core_add_products(values, sums$products, runtime)
  sums
}

# Of what the design leaves. It takes the place of the products.
summed_correlation <- function(sums, runtime) {
  core_finish_products(sums$products, regress_sums(sums)$explained, runtime)
  sums$products
}

# Taking this off keeps a large mean from swamping the sums.
summing_shift <- function(samples) {
  samples$center * (abs(samples$center) > 10 * samples$sd)
}

shifted <- function(values, shift) {
  if (any(shift != 0)) t(t(as.matrix(values)) - shift) else values
}

# The regression on some `terms` of the design: its `slopes`, a matrix whose
# cross-product is the part of Y'Y that it has `explained`, and the `sd` and
# `degrees` that are left.
regress_sums <- function(sums, terms = seq_len(nrow(sums$gram))) {
  root <- inverse_root(sums$gram[terms, terms, drop = FALSE])
  explained <- root %*% sums$cross[terms, , drop = FALSE]
  left <- sums$squares - colSums(explained^2)
  left <- left * (left > 1e-11 * sums$squares)
  to_counting <- sums$counts[2] / sums$counts[3]
  degrees <-
    weighted_degrees(sums$counts[1], nrow(root), sums$counts[2] * to_counting)
  list(
    explained = explained, slopes = crossprod(root, explained),
    degrees = degrees,
    sd = unname(sqrt(left * to_counting / degrees))
  )
}

# `known` are the terms of the design that are not units.
with_summed_means <- function(recipe, sums, known, shift) {
  whole <- regress_sums(sums, known)
  n <- sums$gram[1, 1]
  recipe$center <- shift + unname(sums$cross[1, ]) / n
  recipe$scale <- whole$sd
  if (length(known) > 1) {
    means <- recipe$adjustment$means + sums$gram[1, known[-1]] / n
    recipe$adjustment[c("means", "slopes")] <-
      list(means, unname(whole$slopes[-1, , drop = FALSE]))
  }
  recipe
}
