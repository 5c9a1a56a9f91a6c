#' Give the clusters names
#'
#' Names the clusters of a fit, so that printed output, tables, plots, scores,
#' exports and the report show them. Labels stay whole numbers, and tables gain
#' a column `name`.
#'
#' Each level has names of its own (see [cluster_levels()]). Those that you give
#' are for the level that `fit` shows. Without `names`, every level is named.
#'
#' @inheritParams hub_variables
#' @param names One of:
#'   * `NULL`, to name each cluster after its two strongest members, its *hubs*;
#'   * a character vector with a name for each cluster. To name only some, name
#'     its elements by cluster, as in `c("2" = "Anxiety")`, or use `NA` for the
#'     others. They keep the name that they have;
#'   * a result of [enrich_clusters()]. A cluster gets the name of its most
#'     significant set, or of its hubs if no adjusted p-value is below 0.05.
#' @param aliases `NULL`, or the names to use for the hubs, as in
#'   [name_variables()]. By default those that the fit has.
#' @return The fit, with the element `cluster_names`. No two are the same.
#' @examples
#' fit <- covclust(as_covariance(Harman74.cor))
#' name_clusters(fit)
#' hub_variables(name_clusters(fit, c("1" = "Reasoning")), n = 1)
#' @concept findings
#' @export
name_clusters <- function(fit, names = NULL, ..., aliases = NULL, mode = NULL) {
  check_dots_empty(...)
  view <- one_clustering(fit, mode)
  if (is.data.frame(names)) {
    check_same_clusters(names, fit, "names")
    names <- enriched_names(names, hub_names(view, aliases))
  }
  if (!is.null(names)) {
    return(with_titles(fit, given_titles(names, view), view$index))
  }
  modes <- if (is.null(mode)) seq_along(fit[["modes"]]) else view$index
  shown <- shown_level(fit)
  for (level in seq_len(level_count(fit))) {
    fit <- at_level(fit, level)
    for (index in if (length(modes) > 0) as.list(modes) else list(NULL)) {
      hubs <- hub_names(one_clustering(fit, index), aliases)
      fit <- with_titles(fit, make.unique(hubs, " "), index)
    }
  }
  at_level(fit, shown)
}

with_titles <- function(fit, titles, mode) {
  if (!is.null(mode)) {
    fit$modes[[mode]]$cluster_names <- titles
    return(fit)
  }
  # Every level needs the element, or it would show another level's names.
  for (level in seq_along(fit[["levels"]])[-shown_level(fit)]) {
    fit$levels[[level]]["cluster_names"] <-
      list(fit$levels[[level]][["cluster_names"]])
  }
  replace(fit, "cluster_names", list(titles))
}

hub_names <- function(view, aliases) {
  if (!is.null(aliases)) view$aliases <- read_aliases(aliases, view)
  shown <- preferred_names(view)
  unknown <- shown %in% c(NA, "")
  shown[unknown] <- names(view$labels)[unknown]
  vapply(unname(ranked_members(view)), function(members) {
    hubs <- unique(shown[match(names(members), names(view$labels))])
    paste(utils::head(hubs, 2), collapse = "/")
  }, character(1))
}

# Clusters that share their best set are told apart by their `hubs`.
enriched_names <- function(enrichment, hubs) {
  if (!all(c("cluster", "set", "p_value", "p_adjusted") %in%
    names(enrichment))) {
    abort_argument("names", "names, or from `enrich_clusters()`", enrichment)
  }
  found <- enrichment[which(enrichment$p_adjusted < 0.05), ]
  found <- found[order(found$p_value), ]
  sets <- found$set[match(seq_along(hubs), found$cluster)]
  shared <- sets %in% sets[duplicated(sets)]
  sets <- ifelse(shared & !is.na(sets), paste0(sets, " (", hubs, ")"), sets)
  make.unique(as.character(ifelse(is.na(sets), hubs, sets)), " ")
}

given_titles <- function(names, view) {
  if (!is_text(names) || !is.null(dim(names))) {
    abort_argument("names", "text, or from `enrich_clusters()`", names)
  }
  titles <- cluster_titles(view)
  places <- seq_along(names)
  if (!is.null(names(names))) {
    keys <- c(seq_len(view$k), cluster_names(view$k), titles)
    places <- (match(names(names), keys) - 1) %% view$k + 1
    if (anyNA(places)) {
      abort(
        "names", "The fit has no cluster ",
        name_list(names(names)[is.na(places)]), "."
      )
    }
  } else if (length(names) != view$k) {
    abort(
      "size", "`names` has ", count_of(length(names), "name"), ", but the fit ",
      "has ", count_of(view$k, "cluster"), ". To name only some, write ",
      "`c(\"2\" = \"Anxiety\")`."
    )
  }
  given <- !names %in% c(NA, "")
  titles[places[given]] <- as.character(names)[given]
  if (anyDuplicated(titles) > 0) {
    abort(
      "names", "Each cluster needs a name of its own, but several have ",
      name_list(unique(titles[duplicated(titles)])), "."
    )
  }
  titles
}
