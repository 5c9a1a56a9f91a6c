# The papers' G-block model, in which all members follow their cluster equally
# strongly and in one direction: its best fit, and whether it holds.

# Up to 10 clusters however few the variables, and half of them up to 50. More
# than half the `degrees` of freedom would fit anything.
equal_counts <- function(variables, degrees) {
  most <- min(variables - 1, max(10, min(variables %/% 2, 50)))
  seq_len(max(min(most, degrees %/% 2), 1))
}

# Ward's `tree` of the rows of a covariance matrix, and its cuts as `partitions`
# once every row has moved to its nearest cluster.
equal_partitions <- function(s, counts, runtime) {
  tree <- build_tree(
    core_profile_distances(s, runtime), "ward.D", runtime,
    "Ward distance of covariances"
  )
  tree$height <- sqrt(tree$height)
  cuts <- as.matrix(stats::cutree(tree, counts))
  list(tree = tree, partitions = core_move_to_profiles(s, cuts, runtime))
}

# Unassigned variables are all alike in this model, and so form a cluster.
with_rest_cluster <- function(labels) order_by_size(labels + 1L)

# The BIC of clusters with free loadings, comparable with that of
# core_block_model_bic(). Dividing each variable by its loading makes them
# equal. `price(count)` is what so many loadings must gain.
free_loadings_bic <- function(s, membership, degrees, price, runtime) {
  inside <- membership$labels > 0 & membership$weights != 0
  scales <- sqrt(diag(s)) * ifelse(inside, membership$weights, 1)
  labels <- with_rest_cluster(membership$labels * inside)
  core_block_model_bic(s / tcrossprod(scales), labels, degrees, runtime) +
    degrees * sum(log(scales^2)) + price(length(labels) - max(labels))
}

# The model leaves at most so many times the squares of sampling error, and so
# many standard errors more.
most_equal_misfit <- 1.1
equal_misfit_z <- 3

# Under the model, the difference of two members correlates with no third
# variable. This is the mean square of such correlations, over the most that
# sampling error can give. The members are paired in the order of their
# variances.
equal_misfit <- function(s, labels, degrees) {
  variances <- diag(s)
  sorted <- order(labels, variances)
  alike <- which(diff(labels[sorted]) == 0)
  a <- sorted[alike]
  b <- sorted[alike + 1]
  if (length(a) == 0) {
    return(0)
  }
  apart <- variances[a] + variances[b] - 2 * s[cbind(a, b)]
  apart <- pmax(apart, distance_rounding * max(variances))
  squares <- (s[, a, drop = FALSE] - s[, b, drop = FALSE])^2 /
    tcrossprod(variances, apart)
  squares[cbind(c(a, b), seq_along(a))] <- 0
  # Third variables that correlate repeat each other's errors, and successive
  # pairs share a member.
  error <- sqrt(3 * mean(s^2 / tcrossprod(variances)) / length(a))
  degrees * sum(squares) / (length(a) * (ncol(s) - 2)) /
    (most_equal_misfit + equal_misfit_z * error)
}

# Whether the model holds with these `labels`: they leave only sampling error,
# and the clusters with `free` loadings, a list of memberships, have no better
# BIC.
has_equal_loadings <- function(s, labels, free, degrees, price, runtime) {
  bic <- vapply(free, free_loadings_bic, numeric(1),
    s = s, degrees = degrees, price = price, runtime = runtime
  )
  all(core_block_model_bic(s, labels, degrees, runtime) <= bic) &&
    equal_misfit(s, labels, degrees) <= 1
}

# The memberships of a search's levels, if it found any clusters.
found_memberships <- function(search) {
  memberships <- lapply(search$levels, `[[`, "membership")
  Filter(function(membership) max(membership$labels) > 0, memberships)
}

covariance_moments <- function(s, degrees) {
  list(correlation = stats::cov2cor(s), sd = sqrt(diag(s)), degrees = degrees)
}

# A model that holds does so among any of the variables. It is tested on so many
# runs of so many, in the order of their clusters.
tested_runs <- 20
tested_run_length <- 16

runs_of_variables <- function(labels, sd) {
  sorted <- order(order_by_size(labels), sd)
  runs <- (seq_along(sorted) - 1) %/% tested_run_length + 1
  sorted[runs %in% spread_places(max(runs), tested_runs)]
}
