# The names that name_clusters() and name_variables() gave, as other functions
# show them.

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

# The numbers of some `clusters`, given by number, by name, or by a member.
find_clusters <- function(view, clusters) {
  if (!is_text(clusters) || length(clusters) == 0 || anyNA(clusters)) {
    return(unique(check_whole(clusters, highest = view$k, several = TRUE)))
  }
  known <- c(cluster_titles(view), cluster_names(view$k), names(view$labels))
  numbers <- unname(c(rep(seq_len(view$k), 2), view$labels))
  # Of the variables that share an alias, the strongest speaks for it.
  strongest <- order(-abs(view$strength))
  found <- c(numbers, view$labels[strongest])[
    match(as.character(clusters), c(known, view[["aliases"]][strongest]))
  ]
  lacking <- is.na(found) | found == 0
  if (any(lacking)) {
    abort(
      "names", "`clusters` has ", name_list(clusters[lacking]), ", which is ",
      "neither a cluster nor a member of one at this level."
    )
  }
  unique(unname(found))
}

# The alias of each of these `variables`, or its own name if it has none.
shown_names <- function(view, variables = names(view$labels)) {
  if (is.null(view[["aliases"]])) {
    return(variables)
  }
  aliases <- view$aliases[match(variables, names(view$labels))]
  ifelse(is.na(aliases), variables, aliases)
}

# Each cluster's `members`, under the names to show.
shown_members <- function(view, members = ranked_members(view)) {
  members <- unname(members)
  shown <- shown_names(view, as.character(names(unlist(members))))
  owners <-
    factor(rep(seq_along(members), lengths(members)), seq_along(members))
  Map(stats::setNames, members, unname(split(shown, owners)))
}

# Puts the clusters' names after the `cluster` column of a table, and the
# aliases after its `variable`.
with_names <- function(table, view, column = "name", variable = "variable") {
  names <- view[["cluster_names"]]
  if (!is.null(names) && is.numeric(table[["cluster"]])) {
    table <-
      add_after(table, "cluster", column, c(NA, names)[table$cluster + 1])
  }
  if (!is.null(view[["aliases"]]) && !is.null(table[[variable]])) {
    aliases <- view$aliases[match(table[[variable]], names(view$labels))]
    table <- add_after(table, variable, "alias", aliases)
  }
  table
}

add_after <- function(table, after, column, values) {
  order <- append(names(table), column, match(after, names(table)))
  table[[column]] <- values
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
