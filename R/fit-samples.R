# How many samples stand behind each cluster.

# For a cluster's centred scores z, that is sum(z^2)^2 / sum(z^4). It is 1 if
# one sample makes the cluster, and a third of the samples if the scores are
# normal.
cluster_samples <- function(input, labels, fields, k) {
  samples <- input$samples
  if (!has_samples(samples)) {
    return(NULL)
  }
  weights <- if (is.matrix(fields$loadings)) {
    loadings <- fields$loadings[input$used, , drop = FALSE]
    Matrix::drop0(loadings) * (min(samples$sd) / samples$sd)
  } else {
    sparse_membership(labels, unname(fields$strength[input$used]), k)
  }
  runtime <- new_runtime(progress = FALSE)
  # The scores of many samples on all the clusters would take much room.
  counts <- lapply(split(seq_len(k), seq_len(k) %/% 100), function(some) {
    z <- combine_variables(samples, weights[, some, drop = FALSE], runtime)
    squares <- scale_columns(z^2, 1 / colSums(z^2))
    replace(1 / colSums(squares^2), colSums(z^2) == 0, NA)
  })
  # Of data on disk, only a part is held.
  share <- if (is.null(input$streamed)) 1 else nrow(samples$values) / input$n
  as.double(unlist(counts, use.names = FALSE)) / share
}
