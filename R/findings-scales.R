#' Take clusters on to psych and lavaan
#'
#' `scoring_keys()` gives the keys that `psych::scoreItems()` takes.
#' `as_lavaan()` writes the fit as a confirmatory factor model for
#' `lavaan::cfa()`.
#'
#' @details
#' In the keys, a [love()] variable counts for its strongest cluster. In the
#' model it loads on all of its clusters. Each factor's first indicator, which
#' lavaan fixes at 1, is its strongest positive member. Where reversed members
#' nearly cancel the others, lavaan would take that one for a poor indicator, so
#' the factor's variance is fixed at 1 instead. A G-block model of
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
#' @concept findings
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
  lapply(titled(scale_items(fit), fit), function(items) {
    marked_names(names(items), items)
  })
}

#' @rdname scoring_keys
#' @export
as_lavaan <- function(fit) {
  check_has_variables(fit, "A factor model")
  members <-
    Filter(function(x) length(x) > 1, titled(ranked_members(fit), fit))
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
  factors <- make.names(c(valid, as_utf8(names(members))), unique = TRUE)
  factors <- factors[-seq_along(valid)]
  equal <- inherits(fit, "covclust_blocks") && !fit$standardized
  indicators <- vapply(members, function(x) {
    items <- valid[match(names(x), variables)][order(x < 0)]
    # The members of a flipped cluster may all be negative.
    value <- if (all(x < 0)) "(-1)*" else if (equal) "1*" else ""
    fixed <- equal | seq_along(x) == 1
    start <- if (all(x < 0)) "start(-1)*" else ""
    paste0(ifelse(fixed, value, start), items, collapse = " + ")
  }, character(1))
  free <- !equal & vapply(members, has_masked_marker, logical(1))
  paste0(
    factors, " =~ ", ifelse(free, "NA*", ""), indicators, "\n",
    ifelse(free, paste0(factors, " ~~ 1*", factors, "\n"), ""),
    collapse = ""
  )
}

# From version 0.7, lavaan replaces a first indicator that correlates below 0.1
# with the plain sum of the others, which can turn the factor round. Reversed
# members bring that about. This allows for the error in the correlation.
least_marker_correlation <- 0.25

has_masked_marker <- function(loadings) {
  loadings <- loadings[order(loadings < 0)]
  rest <- sum(loadings[-1])
  spread <- sqrt(rest^2 + sum(pmax(1 - loadings[-1]^2, 0)))
  any(loadings < 0) && any(loadings > 0) &&
    abs(loadings[[1]] * rest) < least_marker_correlation * spread
}
