# The search for covclust()'s partition. A `membership` is list(labels,
# weights), with the loadings as weights.

# An elbow's evidence is at least this many times that of every earlier merge.
elbow_sharpness <- 4

# The evidence that merging the parts of a true cluster usually has. Less than
# this among the earlier merges is luck, and makes no elbow sharper.
chance_evidence <- 0.4

# Sweeps after each merge, which disturbs little; for a start; and for a fit
# that is kept.
path_sweeps <- 3L
start_sweeps <- 15L
full_sweeps <- 40L

# `moves` says which variables may change clusters: "all", "none", or the
# "misfits", which are not significant where they are.
refine_clusters <- function(moments, membership, settings, runtime, moves = "all",
                            sweeps = full_sweeps) {
  options <- list(
    signed = settings$signed, fdr = settings$fdr, sweeps = sweeps, moves = moves
  )
  core_refine_clusters(moments, membership, options, runtime)
}

search_clusters <- function(moments, settings, runtime) {
  p <- length(moments$sd)
  k <- settings[["k"]]
  runtime$stage("Counting factors")
  # Components beyond the count help to separate closely correlated factors.
  factors <- core_count_factors(moments, runtime, max(k, 0), spare = 20)
  if (factors$count == 0 && is.null(k)) {
    nothing <- list(labels = integer(p), weights = numeric(p))
    return(list(membership = nothing, k = 0L, factor_count = 0L))
  }

  runtime$stage("Choosing the number of clusters")
  path <- trace_merges(moments, factors, settings, runtime)
  elbow <- find_elbow(path, moments, factors$eigenvalues, runtime)
  # Weaker factors count too if with them nothing but noise is left.
  step <- match(factors$count, path$table$k)
  if (!is.na(step) && factors$count > factors$strong &&
    fits_within_noise(path$memberships[[step]], moments, factors$eigenvalues, runtime)
  ) {
    factors$strong <- factors$count
  }
  result <- choose_membership(path, elbow, moments, factors, settings, runtime)
  if (length(k) != 1 && length(path$memberships) > 0) {
    result$tuning <- path$table
    result$tuning$chosen <- path$table$k == nearest(path$table$k, result$k)
  }
  c(result, factor_count = factors$strong)
}

trace_merges <- function(moments, factors, settings, runtime) {
  k <- settings[["k"]]
  # Without signs, a factor's two directions are two clusters.
  expected <- factors$count * if (settings$signed) 1 else 2
  most <- max(3 * expected, expected + 8, 2 * k)
  start <- overclustered_start(most, moments, factors, settings, runtime)
  options <- list(
    signed = settings$signed, fdr = settings$fdr, sweeps = path_sweeps,
    moves = "all", fewest = min(factors$strong, k),
    one_by_one_from = max(factors$count, k)
  )
  steps <- core_merge_path(moments, start, options, runtime)
  memberships <- lapply(steps, `[[`, "membership")
  list(memberships = memberships, table = data.frame(
    k = vapply(memberships, function(membership) max(membership$labels), integer(1)),
    deviance = vapply(steps, `[[`, numeric(1), "deviance"),
    evidence = vapply(steps, `[[`, numeric(1), "evidence")
  ))
}

# The number of clusters at the elbow, or NULL. A single cluster cannot merge
# and has infinite evidence, which counts only if no merge before it was
# resisted.
find_elbow <- function(path, moments, eigenvalues, runtime) {
  evidence <- path$table$evidence
  for (step in which(evidence > 1)) {
    before <- evidence[seq_len(step - 1)]
    sharp <- if (is.infinite(evidence[step])) {
      all(before <= 1)
    } else if (step <= 2) {
      # Too few merges came before to compare with, as when all clusters are
      # too small to split.
      fits_within_noise(path$memberships[[step]], moments, eigenvalues, runtime)
    } else {
      evidence[step] >= elbow_sharpness * max(before, chance_evidence)
    }
    if (sharp) {
      return(path$table$k[step])
    }
  }
  NULL
}

# Whether the correlations that the fit leaves unexplained are no larger than
# sampling error. Their total is known only if all eigenvalues are.
fits_within_noise <- function(membership, moments, eigenvalues, runtime) {
  p <- length(membership$labels)
  if (length(eigenvalues) < p) {
    return(FALSE)
  }
  left <- sum(eigenvalues^2) - p - explained_squares(membership, moments, runtime)
  left <= p * (p - 1) / moments$degrees
}

# The sum of the squared off-diagonal correlations that L C L' accounts for.
explained_squares <- function(membership, moments, runtime) {
  squares <- cluster_totals(membership$weights^2, membership$labels)
  fourth <- cluster_totals(membership$weights^4, membership$labels)
  k <- length(squares)
  sums <- core_cluster_gram(moments, membership, runtime)
  sum((sums - diag(squares, k))^2 / (tcrossprod(squares) - diag(fourth, k)))
}

# With an elbow the model holds, and the fits on the path are the best. Without
# one, merging by likelihood favours a few catch-all clusters, and a consensus
# of direct fits comes closer to known groups.
choose_membership <- function(path, elbow, moments, factors, settings, runtime) {
  candidates <- settings[["k"]]
  k <- elbow %||% factors$strong
  chosen_by <- if (is.null(elbow)) {
    "The number of clusters follows the count of factors."
  } else {
    "The number of clusters is at a clear elbow in the membership."
  }
  if (!is.null(candidates)) {
    k <- nearest(candidates, k)
    chosen_by <- if (length(candidates) > 1) {
      "The number of clusters is the candidate nearest the automatic choice."
    }
  }
  membership <- if (!is.null(elbow) && k %in% path$table$k) {
    start <- path$memberships[[match(k, path$table$k)]]
    refine_clusters(moments, start, settings, runtime)
  } else if (!settings$signed && is.null(candidates)) {
    as_signed <- replace(settings, "signed", TRUE)
    start <- consensus_membership(k, moments, factors, as_signed, runtime)
    refine_clusters(moments, split_by_sign(start), settings, runtime)
  } else {
    consensus_membership(k, moments, factors, settings, runtime)
  }
  k <- if (is.null(candidates)) max(membership$labels) else k
  list(membership = membership, k = k, chosen_by = chosen_by)
}

split_by_sign <- function(membership) {
  list(
    labels = order_by_size(2L * membership$labels - (membership$weights < 0)),
    weights = abs(membership$weights)
  )
}
