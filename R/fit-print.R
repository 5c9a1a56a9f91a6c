#' Print or summarise a fit
#'
#' `print()` says in one screen what was found, by which method, and how it was
#' tuned. `summary()` covers every cluster.
#'
#' @param x,object A `covclust_fit`.
#' @param clusters A whole number: the most clusters to list. The modes of an
#'   array share the room.
#' @param ... Ignored.
#' @return `print()` returns `x` invisibly. `summary()` returns a list whose
#'   element `clusters` is a data frame with a row for each cluster:
#'   * `size`, and `negative`, the number of members with a negative loading;
#'   * `strength`, the members' mean absolute correlation with their cluster's
#'     factor under the model, or for a network their mean popularity within it;
#'   * `members`, the strongest few, with a minus before the negative ones;
#'   * `fdr`, for [covclust()] and the refined [love()]: the lowest false
#'     discovery rate at which the cluster is accepted;
#'   * `parent`, if the fit has levels: the cluster of the level above that
#'     holds most of its members, or 0 if most are unassigned there;
#'   * `samples`, for variables: how many samples carry the cluster. It is about
#'     a third of them all for normal scores, and near 1 if one sample alone
#'     makes the cluster;
#'   * `name`, after [name_clusters()];
#'   * for variables, the reliability of the members' sum as a scale: Cronbach's
#'     `alpha`, `std_alpha` for standardised members, and McDonald's `omega`
#'     (total), which does not assume equal loadings. Members that are
#'     `reversed` first are listed. Under `transform = "ordinal"` there is also
#'     `ordinal_alpha`, from the polychoric correlations. It describes the
#'     unobserved quantities behind the answers, and so is higher. A [love()]
#'     variable counts for its strongest cluster;
#'   * for a consensus, the strength in each cohort. With four or more cohorts
#'     or subjects, `print()` shows only `holds_in`: in how many of them the
#'     cluster holds.
#'
#'   For an array, each element of `modes` has such a table.
#' @family ways to read a fit
#' @examples
#' fit <- covclust(as_covariance(Harman74.cor))
#' fit
#' summary(fit)$clusters
#' @export
print.covclust_fit <- function(x, clusters = 10, ...) {
  clusters <- check_whole(clusters, 0)
  print_overview(summary(x), clusters)
  cat_wrapped("Next: tidy() for a table, summary(), plot(), cluster_labels().")
  invisible(x)
}

#' @rdname print.covclust_fit
#' @export
summary.covclust_fit <- function(object, ...) {
  check_fit(object)
  structure(
    list(
      headline = headline(object), model = describe_model(object),
      chosen_by = object$chosen_by,
      clusters = with_names(cluster_table(object), object),
      unassigned = unassigned(object), notes = object$notes,
      shown_unassigned = first_unassigned(object),
      tuning = object$tuning, levels = describe_levels(object)
    ),
    class = "covclust_summary"
  )
}

first_unassigned <- function(view) {
  shown_names(view, utils::head(unassigned(view), 3))
}

#' @export
print.covclust_summary <- function(x, ...) {
  print_overview(x, Inf, full = TRUE)
  invisible(x)
}

# The summary of an array has a part for each mode; any other is its own part.
print_overview <- function(summary, most, full = FALSE) {
  cat_wrapped(summary$headline)
  cat_wrapped(paste(c(summary$model, summary$chosen_by), collapse = " "))
  cat("\n")
  parts <- summary$modes %||% list(summary[names(summary) != "headline"])
  for (part in parts) {
    if (!is.null(part$headline)) cat_wrapped(part$headline)
    if (!full) part$clusters[["samples"]] <- NULL
    print_clusters(part$clusters, ceiling(most / length(parts)^1.5))
    if (length(part$unassigned) > 0) {
      cat_wrapped(
        big_number(length(part$unassigned)), " unassigned (label 0): ",
        name_list(
          part$shown_unassigned %||% part$unassigned, 3, "",
          length(part$unassigned)
        ), "."
      )
    }
    if (full) print_scales(part$clusters)
    if (full && !is.null(part$tuning)) print_tuning(part$tuning)
  }
  if (!is.null(summary$levels)) writeLines(summary$levels)
  for (note in summary$notes) cat_wrapped("Note: ", note)
}

print_tuning <- function(tuning) {
  near <- abs(seq_len(nrow(tuning)) - which.max(tuning$chosen)) <= 3
  cat("Tuning, around the choice:\n")
  shown <- Filter(function(column) !all(is.na(column)), tuning[near, ])
  print(shown, digits = 4, row.names = FALSE)
  cat("\n")
}

print_clusters <- function(clusters, most) {
  if (nrow(clusters) == 0) {
    return(invisible())
  }
  shown <- utils::head(clusters, most)
  apart <- c("members", "negative", "reversed", reliability_columns)
  cohorts <- grep("^in_", names(shown), value = TRUE)
  if (are_many(length(cohorts))) apart <- c(apart, cohorts)
  numbers <- Filter(
    function(x) !all(is.na(x)), shown[setdiff(names(shown), apart)]
  )
  if (!is.null(numbers$name)) numbers$name <- display_names(numbers$name, 24)
  if (!is.null(numbers$samples)) {
    numbers$samples <- sprintf("%.0f", numbers$samples)
  }
  if (!is.null(numbers$fdr)) {
    numbers$fdr <- ifelse(
      numbers$fdr < 0.001, "<0.001", sprintf("%.3f", numbers$fdr)
    )
  }
  columns <- lapply(names(numbers), function(name) {
    values <- numbers[[name]]
    if (is.double(values)) values <- sprintf("%.2f", values)
    format(c(display_names(name), as.character(values)), justify = "right")
  })
  left <- do.call(paste, c(columns, sep = "  "))
  room <- max(getOption("width") - nchar(left[1]) - 3, 20)
  members <- cut_list(c("strongest members", shown$members), room)
  cat(paste(left, members, sep = "  "), sep = "\n")
  rest <- clusters$size[seq_len(nrow(clusters)) > most]
  if (length(rest) > 0) {
    cat_wrapped(
      "... and ", count_of(length(rest), "more cluster"), " of size ",
      paste(unique(rev(range(rest))), collapse = " to "), "."
    )
  }
  cat("\n")
}

# Shortens comma-separated lists to `width`, at a comma where there is one.
cut_list <- function(text, width) {
  long <- nchar(text, "width") > width
  cut <- sub(",[^,]*$", ",", strtrim(text[long], width - 4))
  replace(text, long, paste(cut, "..."))
}

headline <- function(fit) UseMethod("headline")

#' @export
headline.covclust_variables <- function(fit) {
  adjusted <- if (!is_consensus(fit)) updated_recipe(fit)[["adjust"]]
  paste0(
    fit$estimator, "(): ",
    if (fit$k == 0) "no clusters" else count_of(fit$k, "cluster"), " among ",
    count_of(length(fit$labels), "variable"), " (the ", fit$source, "), from ",
    count_of(fit$n, "sample"),
    if (isTRUE(round(fit[["effective_n"]] %||% NA) < fit$n)) {
      paste(" that count as", big_number(round(fit$effective_n)))
    },
    switch(fit$settings$transform,
      rank = ", as normal scores",
      counts = ", as log counts corrected for sequencing depth",
      clr = ", as log ratios",
      ordinal = ", by their latent correlations"
    ),
    describe_units(fit$recipe$units),
    if (length(adjusted) > 0) paste(", adjusted for", name_list(adjusted, 3)),
    "."
  )
}

# The model, and whether the method is a published one, in a sentence or two.
describe_model <- function(fit) UseMethod("describe_model")

cluster_table <- function(fit) UseMethod("cluster_table")

#' @export
cluster_table.covclust_fit <- function(fit) {
  members <- shown_members(fit)
  listed <- 8
  list_members <- function(x) {
    top <- x[seq_len(min(length(x), listed))]
    names <- marked_names(display_names(names(top)), top)
    paste(c(names, if (length(x) > listed) "..."), collapse = ", ")
  }
  table <- data.frame(
    cluster = seq_along(members), size = lengths(members),
    negative = vapply(members, function(x) sum(x < 0), integer(1)),
    strength = vapply(members, function(x) mean(abs(x)), numeric(1)),
    members = vapply(members, list_members, character(1))
  )
  table$fdr <- fit[["fdr"]]
  if (level_count(fit) > 1) table$parent <- cluster_parents(fit)
  table
}
