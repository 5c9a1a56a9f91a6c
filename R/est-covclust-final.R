# The last step of covclust(): which members of a level stay.

# The loadings in the `job`'s unscaled samples, where the members of a module
# may no longer be significant in a broad cluster.
final_membership <- function(level, search, job) {
  level$membership <- refine(level$membership, job, "none")
  if (!is.null(search$modules)) {
    level <- with_orphans(level, search$modules, job)
  }
  membership <- level$membership
  frail <- rests_on_few(job$moments, membership, job$runtime) |
    is_negligible(membership)
  if (!any(frail)) {
    return(membership)
  }
  membership$labels <- order_by_size(membership$labels * !frail)
  membership$weights[frail] <- 0
  refine(membership, job, "none")
}

# With very many samples even a trace of a factor is significant. A member needs
# this share of the loading that is typical of its cluster's score.
least_loading_share <- 0.15

is_negligible <- function(membership) {
  labels <- membership$labels
  squares <- membership$weights^2
  typical <- cluster_totals(squares^2, labels) / cluster_totals(squares, labels)
  typical <- c(0, sqrt(typical))[labels + 1]
  abs(membership$weights) < least_loading_share * typical
}
