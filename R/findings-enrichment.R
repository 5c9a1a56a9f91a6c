#' Which gene sets are over-represented in each cluster?
#'
#' Tests whether a cluster holds more members of a known set, such as a pathway,
#' than chance would put there.
#'
#' @details
#' The test is Fisher's exact test, one-sided. Its *universe*, the variables
#' from which chance draws, is all those that were analysed, assigned or not.
#' Using the whole genome instead would make every set of expressed genes look
#' enriched, and so would genes with too few counts to join any cluster. So
#' the faintest genes are left out too, if they join clusters under half as
#' often as abundant ones do. Variables that share a name or an alias count
#' once.
#'
#' The test takes a cluster's members together, whether they rise or fall with
#' its score. The result counts each kind, and says which carries the set.
#'
#' With an annotation database, the sets are the terms of the Gene Ontology. A
#' gene belongs to its own terms and to all those above them. Genes with no term
#' are left out of the universe, or every cluster of well-studied genes would
#' look enriched. This needs the package GO.db.
#'
#' After [name_variables()], the sets may use either the aliases or the original
#' names. Those that match more of their members are taken.
#'
#' A GMT file has one set a line: a name, perhaps a description, and members,
#' separated by tabs. It may be compressed, or saved from a spreadsheet.
#'
#' @inheritParams hub_variables
#' @param sets A named list of the members of each set; a data frame with the
#'   set in its first column and a member in its second; the path of a GMT
#'   file; or an annotation database, such as `org.Hs.eg.db`.
#' @param ontology For a database, one or more of `"BP"` (biological process),
#'   `"MF"` (molecular function) and `"CC"` (cellular component).
#' @param set_size `NULL`, or two numbers: the fewest and the most members that
#'   a set may have in the universe. By default all given sets are tested, and
#'   the terms of 10 to 500 genes. Smaller terms have little power, and larger
#'   ones say little.
#' @inheritParams name_variables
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
#'     `set_size`. A term of the Gene Ontology has its `id` and `ontology` too;
#'   * `overlap`: how many members they share, and how many are `expected` by
#'     chance;
#'   * `p_value`, `p_adjusted`;
#'   * `members`: those that they share, by their aliases or else their names
#'     in the sets. They are separated by commas, with the strongest first;
#'   * `rising`, `falling`: how many of those go with the cluster's score, and
#'     how many against it;
#'   * `direction`: which members carry the set. It is `"rising"`, `"falling"`
#'     or `"both"`, whichever gives the smallest p-value.
#'
#'   [plot()][plot-enrichment] draws the result.
#' @examples
#' fit <- covclust(as_covariance(Harman74.cor))
#' tests <- names(cluster_labels(fit))
#' enrich_clusters(fit, list(verbal = tests[5:9], memory = tests[14:19]))
#' @concept over-representation analysis
#' @concept findings
#' @export
enrich_clusters <- function(fit, sets, ..., aliases = NULL, min_overlap = 1,
                            correction = "BH", mode = NULL, universe = NULL,
                            ontology = "BP", set_size = NULL, keytype = NULL) {
  check_dots_empty(...)
  view <- one_clustering(fit, mode)
  min_overlap <- check_whole(min_overlap, 0)
  correction <- check_choice(correction, stats::p.adjust.methods)
  if (missing(sets)) abort("argument", "`sets` is missing.")
  namings <- if (is.null(aliases)) {
    c(list(updated_recipe(view)$given_names), list(view[["aliases"]]))
  } else {
    list(read_aliases(aliases, view))
  }
  namings <- Filter(length, namings)
  is_ontology <- is_annotation_db(sets)
  known <- if (is_ontology) {
    ontology <- check_ontology(ontology)
    known_terms(sets, namings, view, universe, ontology, keytype)
  } else {
    check_unused_keytype(keytype)
    known_sets(sets, namings, view, universe)
  }
  known$sets <- sets_of_size(
    known$sets, set_size %||% if (is_ontology) term_sizes else c(1, Inf)
  )
  result <- test_sets(view, known, min_overlap, correction)
  if (is_ontology) result <- structure(with_terms(result), ontology = ontology)
  attr(result, "universe") <- attr(known$universe, "among")
  attr(result, "correction") <- correction
  with_clustering(result, fit, "covclust_enrichment", view)
}

term_sizes <- c(10, 500)

check_ontology <- function(ontology) {
  if (length(ontology) == 0) abort_argument("ontology", "strings", ontology)
  unique(vapply(ontology, check_choice, "", c("BP", "MF", "CC"), "ontology"))
}

test_sets <- function(view, known, min_overlap, correction) {
  universe <- c(known$universe)
  members <- member_table(view)
  places <- match(members$variable, names(view$labels))
  members$key <- known$names[places]
  members$shown <- members$key
  aliases <- view[["aliases"]][places]
  members$shown[!is.na(aliases)] <- aliases[!is.na(aliases)]
  members <- members[members$key %in% universe, ]
  inside <- function(rows) {
    clusters <- factor(members$cluster, seq_len(view$k))
    incidence_matrix(split(members$key[rows], clusters[rows]), universe)
  }
  found <- inside(TRUE)
  rising <- inside(members$strength >= 0)
  overlaps <- matrix_values(Matrix::crossprod(found, known$sets), "sets")
  pairs <- if (min_overlap == 0) {
    overlaps <- as.matrix(overlaps)
    list(from = c(row(overlaps)), to = c(col(overlaps)), weight = c(overlaps))
  } else {
    matrix_entries(overlaps)
  }
  result <- data.frame(
    cluster = pairs$from, set = as.character(colnames(known$sets)[pairs$to]),
    size = diff(found@p)[pairs$from], set_size = diff(known$sets@p)[pairs$to],
    overlap = as.integer(pairs$weight)
  )
  log_p <- function(overlap, size) {
    stats::phyper(
      overlap - 1, result$set_size, length(universe) - result$set_size, size,
      lower.tail = FALSE, log.p = TRUE
    )
  }
  both <- log_p(result$overlap, result$size)
  result$expected <- result$size / length(universe) * result$set_size
  result$p_value <- exp(both)
  result$p_adjusted <- stats::p.adjust(
    result$p_value, correction, as.double(ncol(found)) * ncol(known$sets)
  )
  result$members <- shared_members(members, known, pairs)
  counts <- Matrix::crossprod(rising, known$sets)
  result$rising <- as.integer(counts[cbind(pairs$from, pairs$to)])
  result$falling <- result$overlap - result$rising
  up <- diff(rising@p)[pairs$from]
  sides <- cbind(
    rising = log_p(result$rising, up),
    falling = log_p(result$falling, result$size - up), both
  )
  result$direction <- colnames(sides)[max.col(-sides, "first")]
  result$direction[result$overlap == 0] <- NA
  kept <- order(result$p_value)
  list2DF(lapply(result, `[`, kept[result$overlap[kept] >= min_overlap]))
}

# What the cluster and the set of each of the `pairs` share, as text.
shared_members <- function(members, known, pairs) {
  members <- members[!duplicated(members[c("cluster", "key")]), ]
  rows <- match(members$key, known$universe)
  entries <- matrix_entries(Matrix::t(known$sets)[, rows, drop = FALSE])
  key <- function(cluster, set) {
    (cluster - 1) * as.double(ncol(known$sets)) + set
  }
  pair <- match(
    key(members$cluster[entries$to], entries$from), key(pairs$from, pairs$to)
  )
  lists <- split(members$shown[entries$to], factor(pair, seq_along(pairs$from)))
  vapply(lists, paste, "", collapse = ", ", USE.NAMES = FALSE)
}
