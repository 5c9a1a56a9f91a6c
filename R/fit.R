#' The result of an estimator
#'
#' Every estimator returns a plain list that inherits from `covclust_fit`. It
#' holds neither the data nor a p x p matrix, and can be kept with [saveRDS()].
#' `cluster_labels()` and `cluster_sets()` give its clusters.
#'
#' @section Elements of every fit:
#' * `format_version`: the version of this layout.
#' * `made_with`: the versions of covclust and R that made the fit.
#' * `estimator`, `settings`: the function that made the fit, and its checked
#'   arguments, with the defaults of all its methods.
#' * `k`, `labels`: the number of clusters, and as from `cluster_labels()`.
#' * `n`, `source`: the number of samples, and what was clustered.
#' * `effective_n`: how many samples they count as, if their weights differ.
#' * `cluster_samples`: how many carry each cluster, as in `summary()`.
#' * `tuning`: a data frame of the candidates, with the column `chosen`; `NULL`
#'   if nothing was tuned.
#' * `chosen_by`, `notes`: how the tuning ended and what deserves attention, as
#'   `print()` shows them.
#' * `na_used`: `"pairwise"` or `"impute"`, where the data overruled `na`.
#' * `only_fine`: `TRUE` where `level = "fine"` skipped the other levels.
#' * `cluster_names`, `aliases`: only after [name_clusters()] and
#'   [name_variables()].
#'
#' A fit with several levels also has `levels`, `level` and `default_level`. Its
#' other elements describe the level shown; see [cluster_levels()].
#'
#' An array's labels and tuning are in its `modes`. Each estimator's help page
#' lists what it adds, and in which units. A saved fit opens in every later
#' version of the package.
#'
#' @param fit A `covclust_fit`.
#' @param ... Must be empty.
#' @return `cluster_labels()` gives a named integer vector in the order of the
#'   input. Clusters are numbered by how many variables have their label, the
#'   most first, and 0 means unassigned.
#'
#'   `cluster_sets()` gives a list with the names of each cluster's members.
#' @family ways to read a fit
#' @examples
#' fit <- covclust(as_covariance(Harman74.cor))
#' cluster_labels(fit)
#' cluster_sets(fit)
#' @name covclust_fit
NULL

# Raise this when the layout of a fit changes, and migrate the older ones.
# Version 2 added the levels and more of the recipe, which a fit need not have.
# Version 3 likewise added `fdr`, `made_with`, `na_used`, the middle level, the
# measured variables and the clusters' names, and packs its levels more tightly.
# Version 4 likewise added `effective_n`, `cluster_samples`, `aliases`,
# `only_fine`, and the samples' weights to the recipe.
fit_format_version <- 4L

# `details` holds `settings`, `tuning`, `chosen_by`, `notes` and whatever else
# the estimator reports. Notes are also given as messages.
new_fit <- function(estimator, class, fields, details) {
  for (note in details$notes) inform(note)
  absent <- setdiff(c("tuning", "chosen_by", "notes"), names(details))
  details[absent] <- list(NULL)
  structure(
    c(
      list(format_version = fit_format_version, estimator = estimator),
      fields, details, list(made_with = c(
        covclust = unname(getNamespaceVersion("covclust")),
        R = as.character(getRversion())
      ))
    ),
    class = c(class, "covclust_fit")
  )
}

# `fields` are named vectors or matrices over all variables.
new_variable_fit <- function(
  estimator, class, input, labels, fields, details,
  k = max(labels)
) {
  details$notes <- c(
    details$notes, input$notes,
    depth_note(input, labels, unname(fields$strength[input$used]))
  )
  fields$reliability <- scale_reliability(
    input$samples, labels, unname(fields$strength[input$used]), k,
    estimator == "covclust"
  )
  fields$cluster_samples <- cluster_samples(input, labels, fields, k)
  if (!is.null(input[["weights"]])) fields$effective_n <- counted_samples(input)
  if (!is.null(input$samples$gaps)) {
    used <- if (isTRUE(input$samples$rules$pairwise)) "pairwise" else "impute"
    details$na_used <- if (used != input$recipe$na) used
  }
  shared <- list(
    k = k, n = input$n, source = input$source,
    labels = over_variables(labels, input), recipe = input$recipe
  )
  new_fit(estimator, c(class, "covclust_variables"), c(shared, fields), details)
}

#' @rdname covclust_fit
#' @export
cluster_labels <- function(fit, ...) {
  check_fit(fit)
  UseMethod("cluster_labels")
}

#' @export
cluster_labels.covclust_fit <- function(fit, ...) {
  check_dots_empty(...)
  fit$labels
}

#' @rdname covclust_fit
#' @export
cluster_sets <- function(fit, ...) {
  check_fit(fit)
  UseMethod("cluster_sets")
}

#' @export
cluster_sets.covclust_fit <- function(fit, ...) {
  check_dots_empty(...)
  titled(split_by_cluster(names(fit$labels), fit$labels, fit$k), fit)
}

check_fit <- function(fit, arg = deparse(substitute(fit))) {
  if (!inherits(fit, "covclust_fit")) {
    abort_argument(arg, "a fit from `covclust()` or another estimator", fit)
  }
  if (isTRUE(fit$format_version > fit_format_version)) {
    abort(
      "unsupported", "This fit was saved by a later version of covclust. ",
      "Update the package to use it."
    )
  }
  fit
}

check_has_samples <- function(fit, reason) {
  if (inherits(check_fit(fit), "covclust_pabm")) {
    abort("unsupported", reason, ", and a network is a single sample.")
  }
}

check_has_variables <- function(fit, what) {
  if (!inherits(check_fit(fit), "covclust_variables")) {
    abort(
      "unsupported", what, " needs a fit of variables measured on samples, ",
      "but this one is of ",
      if (fit$estimator == "pabm") "a network." else "an array."
    )
  }
}

check_has_clusters <- function(fit) {
  if (all(fit$k == 0)) abort("unsupported", "This fit has no clusters.")
}
