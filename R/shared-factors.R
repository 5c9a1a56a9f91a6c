# Steps that covclust() and the refined love() share.

# A factor search multiplies by only a few thousand vectors in all, which for
# more dense variables than this takes less time than forming their matrix.
factor_moments <- function(samples, runtime) {
  most <- if (is_sparse(samples$values)) max_formed_variables else 2500
  as_moments(samples, runtime, most)
}

# Counting factors and fitting up to `k` of them takes copies of the data, and
# blocks of vectors over the variables.
check_search_memory <- function(input, k, job) {
  p <- sum(input$used)
  check_memory(
    input_doubles(input, 3) + p * (12 * min(30, input$n, p) + 6 * max(k, 0)),
    job, "Keep only the most variable variables."
  )
}

warn_fewer_clusters <- function(found, wanted, advice = NULL) {
  if (found < wanted) {
    warn(
      "Found ", count_of(found, "cluster"), " where `k` asks for ", wanted,
      ": the others had no two significant members.", advice
    )
  }
}

# The least-squares estimate, made a valid correlation matrix.
factor_correlation <- function(moments, membership, runtime) {
  names <- cluster_names(max(membership$labels))
  if (length(names) == 0) {
    return(matrix(0, 0, 0))
  }
  spectrum <- eigen(core_factor_links(moments, membership, runtime), TRUE)
  root <- t(spectrum$vectors) * sqrt(pmax(spectrum$values, 0))
  structure(stats::cov2cor(crossprod(root)), dimnames = list(names, names))
}

# In weights by precision, no variable counts as having less noise than this, or
# one estimate near 0 would decide the score.
least_noise_share <- 0.05
