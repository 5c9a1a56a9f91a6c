#' Give the variables readable names
#'
#' Gives each variable an *alias*, such as the gene symbol of an Ensembl ID or
#' the wording of an item. Call it once. Printed output, figures, the report,
#' [name_clusters()] and [write_gmt()] then use the aliases, and tables of
#' variables gain a column `alias`.
#'
#' Data are still matched by the original names, and those stay the names of
#' labels, sets and matrices. Several variables may share an alias. One that has
#' none is shown under its own name. The aliases hold at every level.
#'
#' @inheritParams hub_variables
#' @param aliases One of:
#'   * a character vector, named by the variables;
#'   * a data frame with the variables in its first column and their aliases in
#'     its second;
#'   * a Bioconductor annotation database, such as `org.Hs.eg.db` or that of a
#'     microarray, for the gene symbols;
#'   * `NULL`, to remove the aliases.
#' @param keytype For a database: `NULL`, or a string that says what the
#'   variables' names are, such as `"ENSEMBL"`, `"ENTREZID"` or `"SYMBOL"`. By
#'   default it is found from the names, and a message gives it. Ensembl IDs may
#'   end in a version.
#' @return The fit, with the element `aliases`.
#' @examples
#' fit <- covclust(mtcars)
#' fit <- name_variables(fit, c(mpg = "Miles per gallon", wt = "Weight"))
#' hub_variables(fit, n = 3)
#' @concept gene symbols
#' @concept findings
#' @export
name_variables <- function(fit, aliases, ..., keytype = NULL, mode = NULL) {
  check_dots_empty(...)
  view <- one_clustering(fit, mode)
  if (missing(aliases)) abort("argument", "`aliases` is missing.")
  found <- if (!is.null(aliases)) read_aliases(aliases, view, keytype)
  if (anyNA(found)) {
    inform(
      "No alias for ", count_of(sum(is.na(found)), "variable"), ": ",
      name_list(names(view$labels)[is.na(found)], 3), "."
    )
  }
  if (!is.null(view[["index"]])) {
    all <- fit[["aliases"]] %||% vector("list", length(fit$modes))
    found <- replace(all, view$index, list(found))
  }
  fit$aliases <- found
  fit
}

# The alias of each variable, or NA.
read_aliases <- function(aliases, view, keytype = NULL) {
  given <- updated_recipe(view)$given_names
  if (is_annotation_db(aliases)) {
    return(gene_symbols(aliases, database_keys(aliases, list(given), keytype)))
  }
  check_unused_keytype(keytype)
  if (is.data.frame(aliases) && ncol(aliases) >= 2) {
    aliases <- stats::setNames(aliases[[2]], as_ids(aliases[[1]]))
  }
  places <- match(names(view$labels), names(aliases))
  places[is.na(places)] <- match(given, names(aliases))[is.na(places)]
  if (!is.atomic(aliases) || is.null(names(aliases))) {
    expected <- "a named vector, a data frame or an annotation database"
    abort_argument("aliases", expected, aliases)
  }
  if (all(is.na(places))) {
    abort(
      "argument", "`aliases` is for ", name_list(names(aliases), 2), ", but ",
      "the fit's variables are ", name_list(given, 2), "."
    )
  }
  found <- unname(as_ids(aliases)[places])
  replace(found, found %in% "", NA)
}
