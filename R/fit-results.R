# Tables of results, which know the clusters that they are about.

# Marks a data frame of results with the clusters that they are about.
with_clustering <- function(result, fit, class, view = fit) {
  structure(
    with_names(result, view),
    clustering = clustering_of(fit),
    class = c(class, "covclust_result", "data.frame")
  )
}

# The `signs` are those of each cluster's first member, and so show a flip.
clustering_of <- function(fit) {
  firsts <- match(seq_len(fit$k[1]), fit[["labels"]])
  list(
    level = shown_level(fit), key = clustering_key(fit),
    signs = unname(fit[["strength"]][firsts] < 0)
  )
}

# The size of each cluster, and the sum of its members' places.
clustering_key <- function(fit) {
  views <- if (inherits(fit, "covclust_array")) mode_views(fit) else list(fit)
  lapply(unname(views), function(view) {
    labels <- unname(view$labels)
    c(tabulate(labels), cluster_totals(as.double(seq_along(labels)), labels))
  })
}

#' @export
`[.covclust_result` <- function(x, ...) {
  part <- NextMethod()
  kept <- c("clustering", "correction", "universe", "design", "ontology")
  for (name in if (is.data.frame(part)) kept) {
    attr(part, name) <- attr(x, name)
  }
  part
}

check_same_clusters <- function(result, fit, arg) {
  made <- attr(result, "clustering")
  if (is.null(made) || identical(made$key, clustering_key(fit))) {
    return(invisible())
  }
  own <- made$level <= level_count(fit) &&
    identical(made$key, clustering_key(at_level(fit, made$level)))
  abort(
    "argument", "`", arg, "` is about ",
    if (own) {
      paste0(
        "level ", made$level, ", but the fit shows level ", shown_level(fit),
        ". Pass `at_level(fit, ", made$level, ")`, or make it again."
      )
    } else {
      "the clusters of another fit. Make it again from this one."
    }
  )
}

# For results whose signs depend on the direction of the clusters.
check_same_direction <- function(result, fit, arg) {
  check_same_clusters(result, fit, arg)
  flipped <- which(attr(result, "clustering")$signs != clustering_of(fit)$signs)
  if (length(flipped) > 0) {
    abort(
      "argument", "`", arg, "` was made when cluster ",
      name_list(flipped, quote = ""), " ran the other way. Make it again."
    )
  }
}
