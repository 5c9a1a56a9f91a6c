# Which levels the data support, and which of them is the default.
#
# A `model` here is list(loadings, links): the standardised variables x factors
# loadings, dense or sparse, and the correlations of the factors.

as_model <- function(membership, moments, runtime) {
  list(
    loadings = sparse_membership(membership$labels, membership$weights),
    links = factor_links(moments, membership, runtime)
  )
}

# The share of each variable's variance that the factors explain.
communality <- function(model) {
  Matrix::rowSums((model$loadings %*% model$links) * model$loadings)
}

# Keeps a variable with hardly any noise from ruling the checks below.
most_communality <- 0.95

# Where the model holds, what it leaves of the correlations is sampling error.
# This allows for the error in that figure itself.
most_misfit <- 1.1

# The squares of the correlations that the model leaves unexplained, over what
# sampling error gives.
misfit <- function(model, moments, survey, runtime) {
  some <- survey$typical
  loadings <- model$loadings[some, , drop = FALSE]
  common <- as.matrix(Matrix::tcrossprod(loadings %*% model$links, loadings))
  left <- core_correlation(subset_variables(moments, some), runtime) - common
  shares <- pmin(diag(common), most_communality)
  # Free loadings on every factor absorb the error that involves a factor.
  free <- is.matrix(loadings)
  over_pairs <- function(x) sum(x)^2 - sum(x^2)
  error <- if (free) {
    over_pairs(1 - shares)
  } else {
    over_pairs(rep(1, length(some))) - over_pairs(shares)
  }
  left[diagonal_places(length(some))] <- 0
  sum(left^2) / error * moments$degrees
}

# Whether each module is still tight once the model's factors are taken out.
is_unexplained <- function(modules, model, moments, runtime) {
  if (max(modules$labels) == 0) {
    return(logical())
  }
  common <- communality(model)
  weights <- sign(modules$weights) / sqrt(1 - pmin(common, most_communality))
  own <- core_own_products(
    moments, list(labels = modules$labels, weights = weights), runtime
  )
  summed <- Matrix::crossprod(
    sparse_membership(modules$labels, weights), model$loadings
  )
  observed <- cluster_totals(
    weights * own - weights^2 * (1 - common), modules$labels
  )
  left <- observed - Matrix::rowSums((summed %*% model$links) * summed)
  sizes <- as.double(tabulate(modules$labels, max(modules$labels)))
  core_module_evidence(
    sizes, left / (sizes * (sizes - 1)), moments$degrees, length(weights)
  ) > module_options$least_evidence
}

# The modules of which the `labels` leave half or more unassigned, where members
# count by the variance that they share.
orphan_modules <- function(labels, modules) {
  balance <- (sign(labels) - 0.5) * modules$weights^2
  which(cluster_totals(balance, modules$labels) <= 0)
}

# Clusters form domains if their mean correlation within those is so many times
# what nine in ten pairs between them reach, and so many times the mean of each
# one's closest tie outside. Factors that correlate at random fail the first
# test, and factors in a chain the second.
domain_contrasts <- c(2, 1.5)

# The share of the variables that must lie in domains of several clusters.
least_in_domains <- 0.85

max_domains <- 50

# A list of the domain of each cluster, which is empty unless they fall clearly
# into two or more domains.
find_domains <- function(links, sizes, signed, runtime) {
  if (length(sizes) < 4) {
    return(list())
  }
  links <- if (signed) abs(links) else pmax(links, 0)
  tree <- build_tree(stats::as.dist(1 - links), "average", runtime)
  counts <- seq(2, min(length(sizes) - 2, max_domains))
  cuts <- unname(as.matrix(stats::cutree(tree, counts)))
  margins <- apply(cuts, 2, function(domains) {
    several <- tabulate(domains) > 1
    share <- stats::weighted.mean(several[domains], sizes)
    if (sum(several) < 2 || share <= least_in_domains) {
      return(-Inf)
    }
    same <- outer(domains, domains, "==")
    outside <- c(
      stats::quantile(links[!same], 0.9),
      mean(own_entries(links, strongest_column(links * !same)))
    )
    mean(links[same & upper.tri(same)]) - max(domain_contrasts * outside)
  })
  if (max(margins) > 0) list(cuts[, which.max(margins)]) else list()
}

# Levels differ by at least this factor in their number of clusters.
level_step <- 1.25
max_levels <- 4

# Which of the levels with these numbers of clusters, broad to fine, to keep.
# Of two that are too alike, the one that comes first in `priority` stays.
distinct_levels <- function(k, priority, step = level_step) {
  kept <- integer()
  for (level in priority[k[priority] > 0]) {
    counts <- k[sort(c(kept, level))]
    apart <- diff(counts) > 0 & counts[-1] >= step * counts[-length(counts)]
    if (all(apart) && length(kept) < max_levels) kept <- c(kept, level)
  }
  sort(kept)
}

# Levels whose neighbour agreement differs by less than this are as good as
# each other.
agreement_slack <- 0.05

# `labels` holds those of each level, broad to fine. The level `main` is the
# default, unless the finest has `only_modules`. Then the default is that one if
# it keeps neighbours together as well as any, and else the broadest that does.
# Returns the levels `kept`, and which of those is the `default`.
choose_levels <- function(labels, main, only_modules, modules,
                          k = vapply(labels, max, integer(1))) {
  fine <- length(labels)
  default <- main
  if (only_modules) {
    agreement <- vapply(labels, neighbour_agreement, numeric(1), modules)
    good <- agreement >= max(agreement) - agreement_slack
    default <- if (good[fine]) fine else which.max(good)
  }
  if (k[default] == 0) default <- which.max(k)
  priority <- unique(c(default, fine, main, seq_along(k)))
  kept <- sort(union(default, distinct_levels(k, priority)))
  list(kept = kept, default = match(default, kept))
}

level_reasons <- c(
  exact = "With these clusters the model leaves only sampling error.",
  domains = "This level joins clusters whose factors are closely correlated.",
  groups = "Modularity and the eigenvalues chose the number of clusters.",
  modules = paste(
    "At this level each tight module is a cluster; a broader one may assign",
    "more variables."
  )
)

# The share of their nearest neighbours that the members of tight modules have
# in their own cluster, less the share that chance would put there.
neighbour_agreement <- function(labels, modules) {
  members <- which(modules$labels > 0)
  neighbours <- modules$neighbours[, members, drop = FALSE]
  own <- labels[members][col(neighbours)]
  kept <- c(0L, labels)[neighbours + 1] == own & own > 0
  chance <- c(0, tabulate(labels, max(labels)))[own + 1] / length(labels)
  sum(kept - chance) / max(length(own), 1)
}

# The modules are a level by themselves if there are this many for each broad
# group. Fewer would leave most of the structure out.
modules_for_level <- 3

has_module_level <- function(modules, broad_groups) {
  max(modules$labels) >= modules_for_level * broad_groups
}
