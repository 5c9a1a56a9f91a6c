# Steps that covclust() and the refined love() share.

# A factor search multiplies by only a few thousand vectors in all, which for
# more dense variables than this takes less time than forming their matrix.
factor_moments <- function(samples, runtime) {
  most <- if (is_sparse(samples$values)) max_formed_variables else 2500
  as_moments(samples, runtime, most)
}

# Scales each sample to about the same length. Otherwise heavy tails, or samples
# of uneven quality, pass for extra factors. A few variables' worth of the
# typical length is mixed in, so that a sample near the mean is not blown up.
equalize_samples <- function(samples, runtime) {
  if (!has_samples(samples)) {
    return(samples)
  }
  prior_variables <- 4
  squares <- core_sample_squares(samples, runtime)
  typical <- max(stats::median(squares), mean(squares) / 100)
  prior <- prior_variables * typical / length(samples$sd)
  standardize(samples$values, runtime, 1 / sqrt(squares + prior),
    design = samples$design
  )
}

# What counting factors and fitting `k` of them takes: copies of the data, and
# blocks of vectors over the variables.
factor_search_doubles <- function(input, k) {
  p <- sum(input$used)
  3 * input_doubles(input) + p * (12 * min(30, input$n, p) + 6 * k)
}

factor_notes <- function(clusters, factor_count) {
  if (clusters == 0) {
    "No clusters were found: the correlations cannot be told from noise."
  } else if (isTRUE(factor_count == 0)) {
    "No factor stands out from the noise, so these clusters may be chance."
  }
}

warn_fewer_clusters <- function(found, wanted, advice = NULL) {
  if (found < wanted) {
    warn(
      "Found ", count_of(found, "cluster"), " where `k` asks for ", wanted,
      ": the others had no two significant members.", advice
    )
  }
}
