# The names that name_clusters() gave, as other functions show them.

# `view` is a fit, or one mode of an array.
cluster_titles <- function(view) {
  view[["cluster_names"]] %||% cluster_names(view$k)
}

# The name of each of these `clusters` if it has one, and otherwise its number.
cluster_captions <- function(view, clusters = seq_len(view$k)) {
  names <- c(NA, view[["cluster_names"]])[clusters + 1]
  unnamed <- is.na(names) | names == sprintf("cluster_%d", clusters)
  replace(names, unnamed, clusters[unnamed])
}

# Puts the clusters' names after the `cluster` column of a table.
with_cluster_names <- function(table, view, column = "name") {
  names <- view[["cluster_names"]]
  if (is.null(names) || !is.numeric(table[["cluster"]])) {
    return(table)
  }
  before <- seq_len(match("cluster", names(table)))
  order <- append(names(table), column, max(before))
  table[[column]] <- c(NA, names)[table$cluster + 1]
  kept <- attributes(table)
  kept$names <- unique(order)
  `attributes<-`(unclass(table)[kept$names], kept)
}

# Names a list or the columns of a matrix, which has one for each cluster.
titled <- function(x, view) {
  if (is.matrix(x)) {
    colnames(x) <- cluster_titles(view)
  } else {
    names(x) <- cluster_titles(view)
  }
  x
}
