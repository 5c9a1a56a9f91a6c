#' Each subject's own version of the clusters
#'
#' The borders of brain networks differ from person to person. This function
#' starts from the group's clusters, and moves the variables that follow another
#' cluster in one subject. The clusters keep the group's numbers, so subjects
#' can be compared.
#'
#' @details
#' 1. One subject's correlations are noisy. So they are mixed, two to one,
#'    with those that the group's fit implies.
#' 2. Each variable moves to the cluster with whose other members it correlates
#'    most, taken as their sum. If the fit allows negative loadings, the size of
#'    the correlation counts.
#' 3. That is repeated until none moves, at most five times.
#'
#' A subject's result does not depend on the other subjects in `x`, so the
#' subject need not have been in the fit. Short scans give some moves by chance.
#' To see how many, compare the results for the two halves of each scan.
#'
#' @param x The subjects' data, in any form that [cluster_connectivity()] takes.
#' @inheritParams cluster_connectivity
#' @return An integer matrix of subjects x variables, with each variable's
#'   cluster in each subject. It is 0 for the variables that the fit leaves
#'   unassigned, and `NA` where a member is absent or constant.
#' @examples
#' set.seed(1)
#' x <- simulate_blocks(n = 600, p = 30, k = 3)$x
#' scans <- split.data.frame(x, rep(1:10, each = 60))
#' # In the first subject, one variable follows another cluster.
#' scans[[1]][, 1] <- rowMeans(scans[[1]][, 21:30])
#' individual_clusters(covclust(scans), scans)[1:3, c(1:3, 21:23)]
#' @concept parcellation
#' @concept findings
#' @export
individual_clusters <- function(fit, x, ..., unit = NULL, adjust = NULL,
                                na = NULL, assay = NULL, variables_in = NULL,
                                threads = NULL, progress = NULL) {
  check_dots_empty(...)
  runtime <- new_runtime(threads, progress)
  subjects <- read_each_unit(fit, x, reading_arguments())
  group <- list(
    labels = fit$labels, signs = sign(member_weights(fit, names(fit$labels))),
    loadings = stats::coef(fit) / pmax(model_sd(fit), .Machine$double.xmin),
    factors = factor_covariance(fit),
    signed = fit$settings$signed %||% any(fit$strength < 0)
  )
  found <- map_subjects(subjects, own_labels, group, runtime = runtime)$values
  unknown <- replace(fit$labels, fit$labels > 0, NA)
  do.call(rbind, lapply(found, function(own) replace(unknown, names(own), own)))
}

# A subject must count for more than the group. Otherwise a variable that has
# wholly changed its cluster would be a tie, however long the scan.
own_share <- 2 / 3

# Moves after the first few only follow one another.
most_own_rounds <- 5

own_labels <- function(samples, members, group, runtime) {
  places <- match(members, names(group$labels))
  labels <- unname(group$labels[places])
  signs <- group$signs[places]
  group$loadings <- group$loadings[places, , drop = FALSE]
  for (round in seq_len(most_own_rounds)) {
    r <- mixed_memberships(samples, labels, signs, group, runtime)
    sizes <- if (group$signed) abs(r) else r
    best <- max.col(replace(sizes, is.na(r), -Inf), "first")
    # A cluster of one has no other members to follow, and stays.
    moves <- best != labels & !is.na(own_entries(r, labels))
    if (!any(moves)) break
    labels[moves] <- best[moves]
    falls <- group$signed & own_entries(r, labels) < 0
    signs[moves] <- 1 - 2 * falls[moves]
  }
  stats::setNames(labels, members)
}

# Each variable's correlation with the signed sum of each cluster's other
# members, in the mixture of the subject and the group. NA without any.
mixed_memberships <- function(samples, labels, signs, group, runtime) {
  loadings <- group$loadings
  w <- membership_matrix(labels, signs, ncol(loadings))
  filled <- sort(unique(labels))
  own <- 0 * w
  own[, filled] <- core_cluster_products(
    samples, list(labels = match(labels, filled), weights = signs), runtime
  )
  common <- loadings %*% group$factors
  implied <-
    common %*% crossprod(loadings, w) + (1 - rowSums(common * loadings)) * w
  products <- own_share * own + (1 - own_share) * implied
  each <- function(x) rep(x, each = nrow(w))
  others <- each(colSums(w^2)) - w^2
  variances <- each(colSums(w * products)) - 2 * w * products + w^2
  replace((products - w) / sqrt(pmax(variances, 1e-12)), others == 0, NA)
}
