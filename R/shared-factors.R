# Steps that covclust() and the refined love() share.

# A factor search multiplies by only a few thousand vectors in all, which for
# more dense variables than this takes less time than forming their matrix.
factor_moments <- function(samples, runtime) {
  most <- if (is_sparse(samples$values)) max_formed_variables else 2500
  as_moments(samples, runtime, most)
}

# What counting factors and fitting `k` of them takes: copies of the data, and
# blocks of vectors over the variables.
factor_search_doubles <- function(input, k) {
  p <- sum(input$used)
  input_doubles(input, 3) + p * (12 * min(30, input$n, p) + 6 * k)
}

# `found` counts the clusters before `min_size` took any.
factor_notes <- function(clusters, factor_count, settings, found = clusters) {
  if (clusters == 0 && found > 0) {
    paste0("No cluster has `min_size` = ", settings$min_size, " members.")
  } else if (clusters == 0) {
    "No clusters were found: the correlations cannot be told from noise."
  } else if (isTRUE(factor_count == 0) && !is.null(settings[["k"]])) {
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

# Sweeps for a start and after a merge, which disturbs little; and for a fit
# that is kept.
rough_sweeps <- 3L
full_sweeps <- 40L

# `moves` says which variables may change clusters: "all", "none", or the
# "misfits", which are not significant where they are.
refine_options <- function(settings, moves, sweeps) {
  list(
    signed = settings$signed, fdr = settings$fdr, sweeps = sweeps, moves = moves
  )
}

# A `membership` is list(labels, weights), with the loadings as weights.
refine_clusters <- function(moments, membership, settings, runtime,
                            moves = "all", sweeps = full_sweeps) {
  options <- refine_options(settings, moves, sweeps)
  core_refine_clusters(moments, membership, options, runtime)
}

# The least-squares estimate of the factors' correlations.
factor_links <- function(moments, membership, runtime) {
  squares <- cluster_totals(membership$weights^2, membership$labels)
  links <- core_cluster_gram(moments, membership, runtime) / tcrossprod(squares)
  links[diagonal_places(nrow(links))] <- 1
  links
}

# The least-squares estimate, made a valid correlation matrix.
factor_correlation <- function(moments, membership, runtime) {
  names <- cluster_names(max(membership$labels))
  if (length(names) == 0) {
    return(matrix(0, 0, 0))
  }
  spectrum <- eigen(factor_links(moments, membership, runtime), TRUE)
  root <- t(spectrum$vectors) * sqrt(pmax(spectrum$values, 0))
  structure(stats::cov2cor(crossprod(root)), dimnames = list(names, names))
}
