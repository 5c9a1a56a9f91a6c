# The members of each cluster.

unassigned <- function(fit) names(fit$labels)[fit$labels == 0]

# For each cluster, the members' signed strengths, named and strongest first.
ranked_members <- function(fit) UseMethod("ranked_members")

#' @export
ranked_members.covclust_fit <- function(fit) {
  strongest <- order(-abs(fit$strength))
  split_by_cluster(fit$strength[strongest], fit$labels[strongest])
}

member_table <- function(fit) {
  members <- unname(ranked_members(fit))
  strengths <- unlist(members)
  data.frame(
    cluster = rep(seq_along(members), lengths(members)),
    rank = sequence(lengths(members)),
    variable = as.character(names(strengths)), strength = as.double(strengths)
  )
}

# Each cluster's members, strongest first, by their aliases or else the names
# that they came with.
named_sets <- function(fit, falling = FALSE) {
  given <- preferred_names(fit)
  lapply(ranked_members(fit), function(members) {
    if (falling) members <- members[members < 0]
    setdiff(given[match(names(members), names(fit$labels))], c(NA, ""))
  })
}

preferred_names <- function(fit) {
  aliases <- fit[["aliases"]]
  known <- !is.na(aliases)
  replace(updated_recipe(fit)$given_names, known, aliases[known])
}

# A cluster with no common variance has strengths of 0, and is weighted evenly.
member_weights <- function(fit, members) {
  weights <- unname(fit$strength[members])
  replace(weights, weights == 0, 1e-6)
}

# The members of overlapping clusters, from their named `loadings`.
overlapping_sets <- function(loadings) {
  lapply(stats::setNames(nm = cluster_names(ncol(loadings))), function(a) {
    rownames(loadings)[loadings[, a] != 0]
  })
}

ranked_columns <- function(standardized, loadings) {
  lapply(stats::setNames(nm = cluster_names(ncol(loadings))), function(a) {
    members <- standardized[, a][loadings[, a] != 0]
    members[order(-abs(members))]
  })
}
