#' Take clusters on to psych and lavaan
#'
#' `scoring_keys()` gives the keys that `psych::scoreItems()` takes.
#' `as_lavaan()` writes the fit as a confirmatory factor model for
#' `lavaan::cfa()`.
#'
#' @details
#' In the keys, a [love()] variable counts for its strongest cluster. In the
#' model it loads on all of its clusters. Each factor's first indicator, which
#' lavaan fixes at 1, is its strongest positive member. A G-block model of
#' covariances fixes all loadings at 1, and leaves out clusters of one.
#'
#' lavaan cannot quote names. Those that are no valid R names are changed by
#' [make.names()], with a message; `data.frame(x)` changes the data's to match.
#'
#' A model that was found in some data fits them too well. Confirm it on others.
#'
#' @param fit A `covclust_fit` of variables.
#' @return From `scoring_keys()`, a list with the names of each cluster's
#'   members, and a minus before those to reverse. From `as_lavaan()`, a string.
#' @examples
#' fit <- covclust(mtcars)
#' scoring_keys(fit)
#' cat(as_lavaan(fit))
#' @family findings
#' @export
scoring_keys <- function(fit) {
  check_has_variables(fit, "Scoring")
  ambiguous <- fit$labels > 0 & grepl("-", names(fit$labels), fixed = TRUE)
  if (any(ambiguous)) {
    abort(
      "names", "psych reads a minus in a name as a reversed item. Rename ",
      name_list(names(fit$labels)[ambiguous]), ", and fit again."
    )
  }
  lapply(scale_items(fit), function(items) {
    paste0(ifelse(items < 0, "-", ""), names(items))
  })
}

#' @rdname scoring_keys
#' @export
as_lavaan <- function(fit) {
  check_has_variables(fit, "A factor model")
  members <- Filter(function(x) length(x) > 1, ranked_members(fit))
  if (length(members) == 0) {
    abort("size", "The fit has no cluster of two or more members.")
  }
  variables <- names(fit$labels)
  valid <- make.names(as_utf8(variables), unique = TRUE)
  changed <- valid != variables & fit$labels > 0
  if (any(changed)) {
    inform(
      "Writing valid names for ", name_list(variables[changed]), ". Pass ",
      "`data.frame(x)` to lavaan, which changes them likewise."
    )
  }
  factors <- make.unique(c(valid, names(members)))[-seq_along(valid)]
  equal <- inherits(fit, "covclust_blocks") && !fit$standardized
  indicators <- vapply(members, function(x) {
    items <- valid[match(names(x), variables)][order(x < 0)]
    paste0(if (equal) "1*", items, collapse = " + ")
  }, character(1))
  paste0(factors, " =~ ", indicators, "\n", collapse = "")
}
