#' Which gene sets are over-represented in each cluster?
#'
#' Tests whether a cluster holds more members of a known set, such as a pathway,
#' than chance would put there.
#'
#' @details
#' The test is Fisher's exact test, one-sided. Its *universe*, the variables
#' from which chance draws, is all those that were analysed, assigned or not.
#' Using the whole genome instead would make every set of expressed genes look
#' enriched, and so would genes with too few counts to join any cluster. These
#' are left out too: the faintest, up to where genes join half as often as the
#' abundant ones. Variables that share a name or an alias count once.
#'
#' The test takes a cluster's members together, whether they rise or fall with
#' its score. The result counts each kind.
#'
#' A GMT file has one set a line: a name, perhaps a description, and members,
#' separated by tabs. It may be compressed, or saved from a spreadsheet.
#'
#' @inheritParams hub_variables
#' @param sets A named list of the members of each set; a data frame with the
#'   set in its first column and a member in its second; or the path of a GMT
#'   file.
#' @param aliases `NULL`, or a named character vector that gives each variable's
#'   name in the sets, such as the gene symbol of each probe. Variables that
#'   have none are left out.
#' @param min_overlap A whole number. Pairs that share fewer members are left
#'   out of the result, but count among the tests. With 0, all are kept.
#' @param correction A string: the method of [stats::p.adjust()], applied over
#'   all pairs of a cluster and a set.
#' @param universe `NULL`, or the names of the variables that could have joined
#'   a cluster, as the fit or as the sets have them.
#' @return A data frame, with the most significant pairs first:
#'   * `cluster` and `set`, with their sizes in the universe, `size` and
#'     `set_size`;
#'   * `overlap`: how many members they share, and how many are `expected` by
#'     chance;
#'   * `p_value`, `p_adjusted`;
#'   * `members`: those that they share, by their names in the sets. They are
#'     separated by commas, with the cluster's strongest first;
#'   * `rising`, `falling`: how many of those go with the cluster's score, and
#'     how many against it.
#' @examples
#' fit <- covclust(as_covariance(Harman74.cor))
#' tests <- names(cluster_labels(fit))
#' enrich_clusters(fit, list(verbal = tests[5:9], memory = tests[14:19]))
#' @concept over-representation analysis
#' @family findings
#' @export
enrich_clusters <- function(fit, sets, ..., aliases = NULL, min_overlap = 1,
                            correction = "BH", mode = NULL, universe = NULL) {
  check_dots_empty(...)
  view <- one_clustering(fit, mode)
  min_overlap <- check_whole(min_overlap, 0)
  correction <- check_choice(correction, stats::p.adjust.methods)
  if (missing(sets)) abort("argument", "`sets` is missing.")
  names <- aliased_names(view, aliases)
  sets <- read_sets(sets, names)
  universe <- enrichment_universe(view, names, universe)
  among <- attr(universe, "among")
  universe <- c(universe)
  members <- unique(unlist(sets, use.names = FALSE))
  spelt <- respell(members, universe, "sets", repeated = TRUE)
  if (!identical(spelt, members)) {
    places <- match(unlist(sets, use.names = FALSE), members)
    owners <- factor(rep(seq_along(sets), lengths(sets)), seq_along(sets))
    sets[] <- split(spelt[places], owners)
  }
  known <- incidence_matrix(sets, universe)
  check_names_match(known, sets, universe)
  known <- known[, Matrix::colSums(known) > 0, drop = FALSE]
  ranked <- lapply(ranked_members(view), function(members) {
    intersect(names[match(names(members), names(view$labels))], universe)
  })
  found <- incidence_matrix(ranked, universe)

  overlaps <- matrix_values(Matrix::crossprod(found, known), "sets")
  pairs <- if (min_overlap == 0) {
    overlaps <- as.matrix(overlaps)
    list(from = c(row(overlaps)), to = c(col(overlaps)), weight = c(overlaps))
  } else {
    matrix_entries(overlaps)
  }
  result <- data.frame(
    cluster = pairs$from, set = as.character(colnames(known)[pairs$to]),
    size = diff(found@p)[pairs$from], set_size = diff(known@p)[pairs$to],
    overlap = as.integer(pairs$weight)
  )
  result$expected <- result$size / length(universe) * result$set_size
  result$p_value <- stats::phyper(
    result$overlap - 1, result$set_size, length(universe) - result$set_size,
    result$size,
    lower.tail = FALSE
  )
  result$p_adjusted <-
    stats::p.adjust(
      result$p_value, correction, as.double(ncol(found)) * ncol(known)
    )
  kept <- order(result$p_value)
  kept <- kept[result$overlap[kept] >= min_overlap]
  result$members <- shared_members(ranked, known, universe, pairs)
  result$rising <- rising_members(view, names, known, universe, pairs)
  result$falling <- result$overlap - result$rising
  result <- list2DF(lapply(result, `[`, kept))
  attr(result, "universe") <- among
  attr(result, "correction") <- correction
  with_clustering(result, fit, "covclust_enrichment", view)
}

# The `names` from which chance draws, and in words what they are `among`.
enrichment_universe <- function(view, names, given) {
  if (!is.null(given)) {
    if (!is.atomic(given) || !any(given %in% c(names, names(view$labels)))) {
      abort_argument("universe", "names of the fit's variables", given)
    }
    given <- as_ids(given)
    own <- match(given, names(view$labels))
    given[!is.na(own)] <- names[own[!is.na(own)]]
    return(structure(setdiff(given, c(NA, "")), among = "a given universe"))
  }
  analysed <- names(view$labels) %in% known_variables(view)
  faint <- too_faint(view, analysed)
  if (any(faint)) {
    inform(
      "Leaving ", count_of(sum(faint), "variable"), " out of the universe, ",
      "since so faint ones hardly ever join a cluster. See `universe`."
    )
  }
  structure(
    setdiff(names[analysed & !faint], c(NA, "")),
    among = paste0("the variables analysed", ", less the faintest"[any(faint)])
  )
}

# Among counts, those up to the abundance below which variables join a cluster
# less than half as often as the more abundant half does. That must be far
# beyond chance.
too_faint <- function(view, analysed) {
  recipe <- updated_recipe(view)
  means <- recipe$scaling$means[match(names(view$labels), recipe$measured)]
  if (is.null(means)) {
    return(FALSE)
  }
  ranked <- intersect(order(means), which(analysed))
  joined <- view$labels[ranked] > 0
  rate <- mean(utils::tail(joined, length(joined) / 2))
  count <- which.max(c(0, cumsum(rate / 2 - joined))) - 1
  chance <- stats::pbinom(sum(joined[seq_len(count)]), count, rate)
  seq_along(means) %in% ranked[seq_len(count)] & chance < 0.01 / length(ranked)
}

# How many members that each of the `pairs` share rise with the cluster's score.
rising_members <- function(view, names, known, universe, pairs) {
  rising <- lapply(ranked_members(view), function(members) {
    names[match(names(members)[members >= 0], names(view$labels))]
  })
  counts <- Matrix::crossprod(incidence_matrix(rising, universe), known)
  as.integer(counts[cbind(pairs$from, pairs$to)])
}

# What the cluster and the set of each of the `pairs` share, as text.
shared_members <- function(ranked, known, universe, pairs) {
  members <- as.character(unlist(ranked, use.names = FALSE))
  entries <-
    matrix_entries(Matrix::t(known)[, match(members, universe), drop = FALSE])
  key <- function(cluster, set) (cluster - 1) * as.double(ncol(known)) + set
  clusters <- rep(seq_along(ranked), lengths(ranked))[entries$to]
  pair <- match(key(clusters, entries$from), key(pairs$from, pairs$to))
  lists <- split(members[entries$to], factor(pair, seq_along(pairs$from)))
  vapply(lists, paste, "", collapse = ", ", USE.NAMES = FALSE)
}

known_variables <- function(fit) fit$recipe$variables %||% names(fit$labels)

aliased_names <- function(fit, aliases) {
  names <- updated_recipe(fit)$given_names
  if (is.null(aliases)) {
    return(names)
  }
  if (!is.atomic(aliases) || !any(names %in% names(aliases))) {
    abort_argument("aliases", "a vector named by the fit's variables", aliases)
  }
  as_ids(aliases)[match(names, names(aliases))]
}

# A sparse matrix with a column for each set, and 1 for its members.
incidence_matrix <- function(sets, universe) {
  rows <- match(unlist(sets, use.names = FALSE), universe)
  columns <- rep(seq_along(sets), lengths(sets))
  matrix_values(Matrix::sparseMatrix(
    rows[!is.na(rows)], columns[!is.na(rows)],
    dims = c(length(universe), length(sets)), dimnames = list(NULL, names(sets))
  ), "sets")
}

# Names are taken not to match if under this share of the variables is in a set,
# and under this share of the sets' members is a variable.
least_matching_share <- 0.1

check_names_match <- function(known, sets, universe) {
  matched <- sum(Matrix::rowSums(known) > 0)
  members <- setdiff(unlist(sets, use.names = FALSE), NA)
  if (matched >= max(
    least_matching_share * min(length(universe), length(members)), 1
  )) {
    return(invisible())
  }
  text <- paste0(
    if (matched == 0) "None" else paste(
      "Only", big_number(matched)
    ), " of the ",
    big_number(length(universe)), " variables (", name_list(universe, 2),
    ") match a member of `sets` (", name_list(members, 2), "). ",
    "Give their names in the sets as `aliases`."
  )
  if (matched == 0) abort("names", text) else warn(text)
}
