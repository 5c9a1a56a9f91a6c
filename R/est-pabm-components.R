# Communities in a graph whose parts are not joined by any path.

# Divides the communities that span components. With `k` given, others are then
# merged to make room; if there is none, the labels stay.
within_components <- function(labels, network, k, runtime) {
  parts <- core_components(network$graph, runtime)
  if (max(parts) == 1) {
    return(labels)
  }
  pieces <- labels + max(labels) * (parts - 1)
  divided <- match(pieces, unique(pieces))
  parts <- by_side(parts, network$sides)
  if (is.null(k)) {
    divided
  } else if (max(parts) > max(labels) || max(divided) == max(labels)) {
    labels
  } else {
    merged_within(divided, parts, max(labels), network$graph)
  }
}

merged_to <- function(k, labels, job) {
  merged_within(labels, rep(1, length(labels)), k, job$graph)
}

# Merges communities of the same part down to `k`, at the least loss of
# modularity.
merged_within <- function(labels, parts, k, graph) {
  between <- as.matrix(community_graph(graph, labels))
  parts <- parts[match(seq_len(max(labels)), labels)]
  while (length(parts) > k) {
    gains <- between - tcrossprod(rowSums(between)) / sum(between)
    gains[outer(parts, parts, "!=") | !upper.tri(gains)] <- -Inf
    pair <- arrayInd(which.max(gains), dim(gains))
    step <- replace(seq_along(parts), pair[2], pair[1])
    step <- match(step, unique(step))
    between <- rowsum(t(rowsum(between, step)), step)
    labels <- step[labels]
    parts <- parts[-pair[2]]
  }
  labels
}
