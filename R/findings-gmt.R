#' Write clusters as gene sets
#'
#' Writes a GMT file for enrichment tools: one line a cluster, with its name, a
#' description and its members, separated by tabs. Members are in order of
#' strength, and the file is in UTF-8. Variables that shared a name are written
#' once under it, and those that had none are left out. After
#' [name_variables()], the aliases are written wherever there is one.
#'
#' The format has no way to quote, so tabs, line breaks and other control
#' characters in a name become spaces, with a warning.
#'
#' @inheritParams hub_variables
#' @param file A string: the path to write.
#' @param prefix A string that starts each set's name. Clusters named by
#'   [name_clusters()] get it only if you give it.
#' @param min_size A whole number: smaller clusters are left out.
#' @param by_sign `TRUE` or `FALSE`: whether the members that rise with a
#'   cluster's score and those that fall get a line each, ending in `_up` and
#'   `_down`. Tools that average a set's genes need that.
#' @return `file`, invisibly.
#' @examples
#' path <- tempfile(fileext = ".gmt")
#' write_gmt(covclust(as_covariance(Harman74.cor)), path)
#' readLines(path, 1)
#' @concept findings
#' @export
write_gmt <- function(fit, file, ..., prefix = "cluster_", min_size = 1,
                      mode = NULL, by_sign = FALSE) {
  check_dots_empty(...)
  view <- one_clustering(fit, mode)
  check_flag(by_sign)
  sets <- named_sets(view)
  falling <- named_sets(view, falling = TRUE)
  check_path(file)
  if (!is_string(prefix)) abort_argument("prefix", "a string", prefix)
  kept <- which(lengths(sets) >= check_whole(min_size))
  named <- view[["cluster_names"]]
  prefixed <- !missing(prefix)
  fields <- lapply(kept, function(k) {
    name <- paste0(if (is.null(named) || prefixed) prefix, named[k] %||% k)
    parts <- list(sets[[k]])
    if (by_sign) {
      parts <- list(setdiff(sets[[k]], falling[[k]]), falling[[k]])
      name <- paste0(name, c("_up", "_down"))
    }
    Map(c, name, paste0(fit$estimator, "()"), parts)[lengths(parts) > 0]
  })
  fields <- unname(unlist(fields, recursive = FALSE))
  mixed <- kept[lengths(falling)[kept] > 0]
  if (!by_sign && length(mixed) > 0) {
    inform(
      "Members of opposite sign are mixed in ", count_of(length(mixed), "set"),
      ", so their mean cancels. `by_sign = TRUE` writes them apart."
    )
  }
  safe <- lapply(
    fields,
    function(x) gsub("[\\p{Cc}\\p{Zl}\\p{Zp}]", " ", as_utf8(x), perl = TRUE)
  )
  changed <- unlist(fields)[as_utf8(unlist(fields)) != unlist(safe)]
  if (length(changed) > 0) {
    warn(
      "Writing spaces for the control characters in ",
      name_list(unique(changed)), "."
    )
  }
  write_text(vapply(safe, paste, "", collapse = "\t"), file)
}
