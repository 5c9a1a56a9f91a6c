#' Compare two clusterings
#'
#' Measures how well a clustering `a` agrees with a reference `b`.
#'
#' @details
#' Items are matched by name if both clusterings have names, and otherwise by
#' position.
#'
#' The unassigned items, those with the number 0 as label, count as one more
#' group by default, as in other software. With `unassigned = "singletons"` each
#' is a group of its own.
#'
#' With a [love()] fit, a list or a matrix, clusters may overlap. Two items are
#' then together if they share any cluster, and an unassigned item is with no
#' other, as in (37) of Bing et al. (2020). `ari` and `misclassification` use
#' the strongest cluster of a [love()] fit, and are `NA` for a list or a matrix.
#' If both are lists, the items are those that they mention.
#'
#' @param a,b Each a `covclust_fit`, a vector or factor of labels, a list of
#'   sets of names or indices, or an items x clusters matrix whose non-zero
#'   entries mark members.
#' @param ... Must be empty.
#' @param unassigned A string: how label 0 counts. See Details.
#' @return A named numeric vector:
#'   * `ari`: the adjusted Rand index (Hubert and Arabie 1985), which is 1 for
#'     the same partition and about 0 for unrelated ones;
#'   * `misclassification`: the share of items in the wrong cluster, after the
#'     best one-to-one matching of clusters;
#'   * `sensitivity`: of the pairs together in `b`, the share together in `a`;
#'   * `specificity`: of the pairs apart in `b`, the share apart in `a`.
#'
#'   A share of no pairs is 1.
#' @references Hubert, L. and Arabie, P. (1985). Comparing partitions. *Journal
#'   of Classification* 2, 193-218.
#' @family simulation tools
#' @examples
#' compare_clusters(c(1, 1, 2, 2, 2), c("a", "a", "a", "b", "b"))
#' compare_clusters(list(1:3, 3:5), list(1:3, 4:5))
#' @export
compare_clusters <- function(a, b, ..., unassigned = c("group", "singletons")) {
  check_dots_empty(...)
  unassigned <- check_choice(unassigned)
  if (!may_overlap(a) && !may_overlap(b)) {
    return(compare_partitions(a, b, unassigned))
  }
  by_label <- if (is_partition(a) && is_partition(b)) {
    compare_partitions(a, b, unassigned)[1:2]
  }
  c(
    by_label %||% c(ari = NA_real_, misclassification = NA_real_),
    pair_rates(overlapping_pairs(a, b))
  )
}

may_overlap <- function(x) !is_partition(x) || inherits(x, "covclust_love")

is_partition <- function(x) {
  inherits(x, "covclust_fit") || (!is.list(x) && !is.matrix(x))
}

compare_partitions <- function(a, b, unassigned) {
  a <- as_labels(a, "a")
  b <- as_labels(b, "b")
  b <- b[match_items(names(a), names(b), length(a), length(b))]
  cells <- cross_counts(as_groups(a, unassigned), as_groups(b, unassigned))

  pairs <- function(sizes) sum(choose(sizes, 2))
  together <- c(
    both = pairs(cells$count), a = pairs(rowsum(cells$count, cells$a)),
    b = pairs(rowsum(cells$count, cells$b)), all = pairs(length(a))
  )
  c(
    ari = adjusted_rand(together),
    misclassification = 1 - best_matching(cells) / length(a),
    pair_rates(together)
  )
}

as_labels <- function(x, arg) {
  if (inherits(x, "covclust_array")) {
    abort(
      "argument", "`", arg, "` has clusters along several modes. Pass ",
      "`cluster_labels(", arg, ", mode)`."
    )
  }
  if (inherits(x, "covclust_fit")) x <- cluster_labels(x)
  if (!is.atomic(x) || length(x) == 0 || NCOL(x) > 1) {
    abort_argument(arg, "a fit or a vector of labels", x)
  }
  if (anyNA(x)) {
    abort(
      "missing", "`", arg, "` has ", count_of(sum(is.na(x)), "missing label"),
      ". Use 0 for unassigned items."
    )
  }
  x
}

# Where each item of `a` is in `b`.
match_items <- function(names_a, names_b, count_a, count_b) {
  if (count_a != count_b) {
    abort(
      "size", "`a` has ", count_of(count_a, "item"), " and `b` has ",
      big_number(count_b), "; they must have the same."
    )
  }
  if (is.null(names_a) || is.null(names_b) || identical(names_a, names_b)) {
    return(seq_len(count_a))
  }
  places <- match(names_a, names_b)
  unmatched <- is.na(places) | duplicated(places)
  if (any(unmatched)) {
    abort(
      "names", "`b` has no match for ", name_list(names_a[unmatched]),
      " in `a`. To match by position, `unname()` the labels."
    )
  }
  places
}

as_groups <- function(labels, unassigned) {
  groups <- match(labels, unique(labels))
  if (unassigned == "singletons" && is.numeric(labels)) {
    groups[labels == 0] <- max(groups) + seq_len(sum(labels == 0))
  }
  groups
}

adjusted_rand <- function(together) {
  if (all(together[c("a", "b")] == together[["both"]])) {
    return(1)
  }
  expected <- together[["a"]] * together[["b"]] / together[["all"]]
  (together[["both"]] - expected) / (mean(together[c("a", "b")]) - expected)
}

pair_rates <- function(together) {
  share <- function(part, whole) if (whole > 0) part / whole else 1
  apart_in_b <- together[["all"]] - together[["b"]]
  wrongly_joined <- together[["a"]] - together[["both"]]
  c(
    sensitivity = share(together[["both"]], together[["b"]]),
    specificity = share(apart_in_b - wrongly_joined, apart_in_b)
  )
}

# The most items that a one-to-one matching of clusters puts in agreement. The
# assignment problem takes cubic time, so it is first reduced: of the clusters
# that meet one and the same other cluster only, just the largest can matter,
# and a cell alone in its row and column is always matched.
best_matching <- function(cells) {
  cells <- as.data.frame(cells)[order(-cells$count), ]
  is_alone <- function(x) tabulate(x)[x] == 1
  for (sides in list(c("a", "b"), c("b", "a"))) {
    alone <- is_alone(cells[[sides[1]]])
    spare <- alone & duplicated(cells[[sides[2]]] * alone)
    cells <- cells[!spare, ]
  }
  settled <- is_alone(cells$a) & is_alone(cells$b)
  open <- cells[!settled, ]
  if (nrow(open) == 0) {
    return(sum(cells$count))
  }
  counts <- unclass(stats::xtabs(count ~ a + b, open))
  if (nrow(counts) > ncol(counts)) counts <- t(counts)
  matched <- clue::solve_LSAP(counts, maximum = TRUE)
  sum(cells$count[settled], counts[cbind(seq_len(nrow(counts)), matched)])
}
