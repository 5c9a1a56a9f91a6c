# The adjusted eigenvalue count of Fan, Guo and Zheng (2022).
reference_factor_count <- function(x) {
  n <- nrow(x)
  p <- ncol(x)
  e <- eigen(cor(x), symmetric = TRUE, only.values = TRUE)$values
  corrected <- vapply(seq_len(min(n, p) %/% 2), function(j) {
    rho <- (p - j) / (n - 1)
    m <- (sum(1 / (e[-(1:j)] - e[j])) + 4 / (e[j + 1] - e[j])) / (p - j)
    1 / ((1 - rho) / e[j] - rho * m)
  }, numeric(1))
  max(0, which(corrected > 1 + sqrt(p / (n - 1))))
}

# Each variable's estimated correlation with each cluster's factor, from the
# cluster's other members.
reference_factor_links <- function(r, labels, loadings) {
  outer(seq_along(labels), seq_len(max(labels)), Vectorize(function(a, k) {
    others <- setdiff(which(labels == k), a)
    sum(loadings[others] * r[a, others]) / sum(loadings[others]^2)
  }))
}

# The counts of `strong` and of all factors, with the components of those.
counted_factors <- function(x, runtime) {
  moments <- standardize(x, runtime)
  survey <- core_strong_factors(moments, 0L, runtime)
  all <- count_factors(moments, survey, runtime)
  list(
    strong = survey$count, count = all$count,
    components = leading_columns(all$components, all$count)
  )
}

# The sizes of the correlations, with the `count` leading eigenvalues tempered.
reference_tempered <- function(x, count, power, signed = TRUE, error = 0) {
  spectrum <- eigen(cor(x), symmetric = TRUE)
  e <- spectrum$values
  e[1:count] <-
    e[1:count] * ((e[1:count] + error) / (e[count] + error))^(power - 1)
  r <- cov2cor(spectrum$vectors %*% (e * t(spectrum$vectors)))
  (if (signed) abs(r) else pmax(r, 0)) * (1 - diag(ncol(x)))
}

reference_modularity <- function(weights, labels, resolution = 1) {
  shares <- proportions(weights)
  expected <- tcrossprod(rowSums(shares))
  sum((shares - resolution * expected) * outer(labels, labels, "=="))
}

# The core's search of the plain samples, with some constants changed.
searched <- function(x, ..., runtime = new_runtime()) {
  withr::local_options(covclust.search = c(numeric(), ...))
  search_moments(standardize(x, runtime), NULL, list(), runtime)
}

# The core's neighbours, with so many components levelled.
neighbours_of <- function(x, count, signed = TRUE, runtime = new_runtime()) {
  samples <- standardize(x, runtime)
  components <- core_strong_factors(samples, count, runtime)$components
  core_neighbours(
    samples, components[, seq_len(count)],
    search_settings(list(signed = signed)), runtime
  )
}
