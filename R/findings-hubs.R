#' The leading members of each cluster
#'
#' Ranks each cluster's members by how closely they follow it.
#'
#' @param fit A `covclust_fit`.
#' @param n A whole number, or `Inf`: the most members to give for each cluster.
#' @param ... Must be empty.
#' @param mode For a [cod_array()] fit, a whole number or a string: which mode.
#'   By default the first.
#' @return A data frame of `cluster`, `rank`, `variable` and `strength`. The
#'   strength is the member's signed correlation with the hidden quantity that
#'   its cluster shares (its *factor*); for [love()] its standardised loading,
#'   and for [pabm()] its popularity within its community. A variable appears
#'   under every cluster that it is in.
#' @examples
#' hub_variables(covclust(as_covariance(Harman74.cor)), n = 2)
#' @concept findings
#' @export
hub_variables <- function(fit, n = 10, ..., mode = NULL) {
  check_dots_empty(...)
  if (!identical(n, Inf)) n <- check_whole(n)
  view <- one_clustering(fit, mode)
  members <- member_table(view)
  members <- members[members$rank <= n, ]
  rownames(members) <- NULL
  with_names(members, view)
}
