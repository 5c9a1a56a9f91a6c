# Vectors of labels, in which clusters count from 1 and 0 is unassigned.

# Numbers clusters by falling size, and equal ones by their first member.
order_by_size <- function(labels) {
  present <- unique(labels[labels > 0])
  sizes <- tabulate(match(labels, present), length(present))
  match(labels, present[order(-sizes)], nomatch = 0L)
}

cluster_names <- function(k) sprintf("cluster_%d", seq_len(k))

split_by_cluster <- function(values, labels, k = max(labels)) {
  split(values, factor(labels, seq_len(k), cluster_names(k)))
}

cluster_totals <- function(values, labels) {
  as.vector(rowsum(values[labels > 0], labels[labels > 0]))
}

cluster_counts <- function(partitions) unname(apply(partitions, 2, max))

# Every level that is in becomes a cluster of its own.
as_singletons <- function(labels) cumsum(labels > 0) * (labels > 0)

# The non-empty cells of the contingency table.
cross_counts <- function(a, b) {
  cell <- (a - 1) * as.double(max(b)) + b
  first <- !duplicated(cell)
  list(a = a[first], b = b[first], count = tabulate(match(cell, cell[first])))
}

# The sum of |w_a w_b| over each cluster's pairs of different members.
pair_weights <- function(weights, labels) {
  cluster_totals(abs(weights), labels)^2 - cluster_totals(weights^2, labels)
}

level_names <- c("broad", "middle", "fine")
