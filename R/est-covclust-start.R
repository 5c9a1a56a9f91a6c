# Fits with a given number of clusters, started from principal components.

# The most variables in a tree, whose cost is quadratic. Sweeps assign the rest.
max_seed_variables <- 1500

# Half the squared chords between the directions in which the `seeds` point,
# which is what "ward.D" expects.
seed_distances <- function(components, seeds, settings, runtime) {
  points <- components[seeds, , drop = FALSE]
  core_cosine_distances(points, settings$signed, runtime)
}

# Starts from a tree of the `seeds`.
membership_from_tree <- function(tree, components, seeds, k, moments, settings,
                          runtime) {
  labels <- integer(nrow(components))
  labels[seeds] <- cut_without_singletons(tree, k)
  start <- with_line_loadings(labels, components, settings$signed)
  # Seeds from many variables place the clusters well, and sweeps are dear.
  sweeps <-
    if (length(labels) > 2 * max_seed_variables) path_sweeps else start_sweeps
  refine_clusters(moments, start, settings, runtime, sweeps = sweeps)
}

# Noise variables among the seeds take up clusters, which then dissolve. A
# second tree without them spends all `k` on the others.
overclustered_start <- function(k, moments, factors, settings, runtime) {
  from <- function(seeds) {
    distances <- seed_distances(factors$components, seeds, settings, runtime)
    membership_from_tree(
      build_tree(distances, "ward.D", runtime), factors$components, seeds, k,
      moments, settings, runtime
    )
  }
  seeds <- seed_variables(factors, k, moments$degrees)
  membership <- from(seeds)
  assigned <- seeds[membership$labels[seeds] > 0]
  wasted <- max(membership$labels) < 0.75 * k && length(assigned) < length(seeds)
  if (wasted && length(assigned) >= 2) from(assigned) else membership
}

# Loadings from the line that each cluster lies closest to, by the power method.
with_line_loadings <- function(labels, components, signed) {
  weights <- numeric(length(labels))
  for (members in split(which(labels > 0), labels[labels > 0])) {
    points <- components[members, , drop = FALSE]
    along <- points %*% points[which.max(rowSums(points^2)), ]
    for (step in 1:3) {
      along <- points %*% t(unit_rows(crossprod(along, points)))
    }
    weights[members] <- along
  }
  list(labels = labels, weights = if (signed) weights else abs(weights))
}

# Members are tested again, at the rate asked for, on the unscaled samples. On
# real data the two tests differ, and two strict ones would lose true members.
# This first one need only keep out what heavy tails would let through.
screening_slack <- 5

# Real data have many local optima, and the best fitting one is not the most
# reproducible. Starts from a few components more or fewer than `k`, and from
# both of Ward's linkages, reach different ones; variables that most of them
# join stay together.
consensus_membership <- function(k, moments, factors, settings, runtime) {
  seeds <- seed_variables(factors, k, moments$degrees)
  leading <- function(width) leading_columns(factors$components, width)
  run <- function(width) {
    components <- leading(width)
    distances <- seed_distances(components, seeds, settings, runtime)
    lapply(1:2, function(power) {
      tree <- build_tree(distances^power, "ward.D", runtime)
      membership_from_tree(
        tree, components, seeds, k, moments, settings, runtime
      )$labels
    })
  }
  runs <- do.call(c, lapply(k + -2:3, run))
  labels <- consensus_labels(runs, seeds, k, runtime)
  start <- with_line_loadings(labels, leading(k), settings$signed)
  settings$fdr <- min(screening_slack * settings$fdr, 1)
  refine_clusters(moments, start, settings, runtime, moves = "misfits")
}

# Cuts a tree of the seeds by how often they share a cluster, then gives every
# variable to the group whose seeds it is with most often.
consensus_labels <- function(runs, seeds, k, runtime) {
  assigned <- Reduce(`+`, lapply(runs, `>`, 0)) >= length(runs) / 2
  seeds <- seeds[assigned[seeds]]
  if (length(seeds) < 2) {
    return(integer(length(assigned)))
  }
  indicators <- lapply(runs, function(run) 1 * outer(run[seeds], 1:k, "=="))
  distances <- core_cosine_distances(do.call(cbind, indicators), FALSE, runtime)
  groups <- cut_without_singletons(build_tree(distances, "average", runtime), k)
  votes <- 0
  for (i in seq_along(runs)) {
    shares <- rowsum(indicators[[i]], groups) / tabulate(groups)
    shares[tabulate(groups) < 2, ] <- 0
    votes <- votes + rbind(0, t(shares))[runs[[i]] + 1, , drop = FALSE]
  }
  labels <- max.col(votes, "first") * assigned
  grouped <- tabulate(groups)[groups] > 1
  replace(labels, seeds[grouped], groups[grouped])
}

# Passes over variables that the factors explain no better than noise, and
# samples the rest systematically, in proportion to what is explained. The order
# of the variables plays no part.
seed_variables <- function(factors, k, degrees) {
  # A few more components than factors give weak clusters their chance.
  components <- leading_columns(factors$components, factors$count + 3)
  explained <- rowSums(components^2)
  ranked <- order(-explained)
  width <- ncol(components)
  noise <- stats::qbeta(0.99, width / 2, max(degrees - width, 1) / 2)
  count <- max(sum(explained > noise), min(4 * k, length(ranked)))
  ranked <- ranked[seq_len(count)]
  limit <- max(max_seed_variables, 4 * k)
  if (count <= limit) {
    return(ranked)
  }
  mass <- cumsum(pmax(explained[ranked] - noise, 0) + 1e-3)
  ranked[!duplicated(ceiling(limit * mass / mass[count]))]
}

# The first cut with `k` clusters of two or more, or else the cut with the most.
cut_without_singletons <- function(tree, k) {
  joined_leaves <- rowSums(tree$merge < 0)
  # Two leaves make a new cluster; two clusters become one.
  clusters <- rev(cumsum(joined_leaves - 1))
  stats::cutree(tree, which.max(pmin(clusters, k)))
}
