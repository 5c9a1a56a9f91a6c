#' Look at a fit more broadly or more finely
#'
#' Real data seldom have one right number of clusters. Items form facets within
#' traits, and genes form small modules within broad programmes. A fit from
#' [covclust()], [love()], [cod_array()] or [pabm()] therefore holds *levels*:
#' complete clusterings of the same variables. It shows the one that the data
#' support best, and a note says if that choice was close. `cluster_levels()`
#' lists them all, and `at_level()` switches to another.
#'
#' @details
#' | Level | Among genes | In a questionnaire |
#' | --- | --- | --- |
#' | `"broad"` | a few large programmes | the traits, or one overall scale |
#' | `"middle"` | a few dozen modules that hold most genes | the facets |
#' | `"fine"` | tight modules, which leave most genes out | very similar items |
#'
#' Any of them may coincide. All do if the model holds with one number of
#' clusters, if `k` was given, or if the estimator has no levels.
#'
#' Levels need not nest: a tight module can draw its members from several broad
#' clusters. `summary()` names each cluster's main `parent` at the level above,
#' and `plot(fit, type = "levels")` shows how they relate.
#'
#' @param fit A `covclust_fit`.
#' @param level A whole number from the table of `cluster_levels()`, or one of
#'   the strings `"broad"`, `"middle"`, `"fine"` and `"default"`, which work
#'   for every fit.
#' @return `cluster_levels()` gives a data frame with a row for each level, from
#'   broad to fine:
#'   * `level`: its number;
#'   * `k`: how many clusters it has;
#'   * `min_size`, `median_size`, `max_size`: their sizes;
#'   * `assigned`: the share of the variables that are in a cluster;
#'   * `default`: whether it is the level that the estimator chose;
#'   * `name`: such as `"broad"`, or `"middle, fine"` where two coincide.
#'
#'   For an array there is a row for each `mode`. Each mode has its own default,
#'   so the array's default may be a further level, without a name.
#'
#'   `at_level()` gives an ordinary fit at that level, which every method takes.
#'   It still holds the other levels, and does not need the data.
#' @family ways to read a fit
#' @examples
#' # Three traits, each with three facets of five items
#' set.seed(1)
#' traits <- matrix(rnorm(1500), 500)
#' facets <- traits[, rep(1:3, each = 3)] + rnorm(4500)
#' items <- facets[, rep(1:9, each = 5)] + rnorm(22500)
#' fit <- covclust(items)
#' cluster_levels(fit)
#' at_level(fit, "broad")
#' plot(fit, type = "levels")
#' @export
cluster_levels <- function(fit) {
  tables <- lapply(seq_len(level_count(check_fit(fit))), function(level) {
    by_mode(at_level(fit, level), function(view) {
      sizes <- lengths(cluster_sets(view))
      if (length(sizes) == 0) sizes <- NA_integer_
      data.frame(
        level = level, k = view$k, min_size = min(sizes),
        median_size = as.double(stats::median(sizes)), max_size = max(sizes),
        assigned = mean(view$labels > 0), default = level == default_level(fit),
        name = level_name(level, fit)
      )
    })
  })
  do.call(rbind, tables)
}

#' @rdname cluster_levels
#' @export
at_level <- function(fit, level) {
  count <- level_count(check_fit(fit))
  named <- c(named_levels(fit), default = default_level(fit))
  if (missing(level)) abort("argument", "`level` is missing.")
  level <- if (is.character(level)) {
    named[[check_choice(level, names(named), "level")]]
  } else {
    check_whole(level, highest = count)
  }
  if (level == shown_level(fit)) {
    return(fit)
  }
  stored <- fit[["levels"]][[level]]
  fit$levels[[shown_level(fit)]] <- pack_level(fit, names(stored))
  fit$levels[[level]] <- stored["k"]
  fields <- lapply(stored, unpack_field, names(fit[["labels"]]))
  fit[c(names(fields), "level")] <- c(fields, level)
  fit
}

# A fit with one level, like all of format 1, has none of these elements.
level_count <- function(fit) max(length(fit[["levels"]]), 1L)
shown_level <- function(fit) fit[["level"]] %||% 1L
default_level <- function(fit) fit[["default_level"]] %||% 1L

# Without a `middle_level` of its own, a fit's is halfway, or the broader of
# two.
named_levels <- function(fit) {
  count <- level_count(fit)
  middle <- fit[["middle_level"]] %||% as.integer(ceiling(count / 2))
  stats::setNames(c(1L, middle, count), level_names)
}

# Such as "middle, fine", where two coincide.
level_name <- function(level, fit) {
  paste(level_names[named_levels(fit) == level], collapse = ", ")
}

# For each cluster, that of the level above which holds most of its members, by
# their squared strengths. It is 0 if most are unassigned there.
cluster_parents <- function(fit) {
  level <- shown_level(fit)
  inside <- fit$labels > 0
  if (level == 1 || !any(inside)) {
    return(rep(NA_integer_, fit$k))
  }
  above <- fit[["levels"]][[level - 1]][["labels"]] %||% fit$labels
  shares <- Matrix::sparseMatrix(
    fit$labels[inside], above[inside] + 1L,
    x = fit$strength[inside]^2 + 1e-12, dims = c(fit$k, max(above) + 1L)
  )
  max.col(as.matrix(shares), "first") - 1L
}

# An array's clusters are counted over all its modes.
total_clusters <- function(fits) {
  vapply(fits, function(fit) sum(fit[["k"]]), integer(1))
}

# One fit from the `fits` of all levels, which were made without messages.
# Levels that lost their last cluster, or no longer have more than the one
# before, are left out. The `choice` may hold the levels that are `named`, the
# correlations that a level of one cluster has `joined`, and a `note`.
bundle_levels <- function(fits, default, choice = list()) {
  k <- total_clusters(fits)
  kept <- distinct_levels(k, unique(c(default, rev(seq_along(k)))))
  if (length(kept) == 0) kept <- default
  nearest_kept <- function(level) which.min(abs(kept - level))
  default <- nearest_kept(default)
  fits <- fits[kept]
  if (length(fits) > 1) {
    fits[[default]]["notes"] <- list(c(fits[[default]]$notes, choice$note))
  }
  fit <- fits[[default]]
  for (note in fit$notes) inform(note)
  if (length(fits) == 1) {
    return(fit)
  }
  differs <- function(name) {
    !all(vapply(fits, function(x) identical(x[[name]], fit[[name]]), TRUE))
  }
  own <- Filter(differs, names(fit))
  fit$levels <- lapply(fits, pack_level, own)
  fit$levels[[default]] <- fit$levels[[default]]["k"]
  fit$level <- fit$default_level <- default
  if (!is.null(choice$named)) {
    fit$middle_level <- nearest_kept(choice$named[2])
  }
  if (length(choice$joined) > 0 && kept[1] == 1) fit$joined <- choice$joined
  fit
}

# Which of the levels with these numbers of clusters to keep, so that the
# numbers rise. Of two that clash, the one that comes first in `priority` stays.
distinct_levels <- function(k, priority) {
  kept <- integer()
  for (level in priority[k[priority] > 0]) {
    if (all(diff(k[sort(c(kept, level))]) > 0)) kept <- c(kept, level)
  }
  sort(kept)
}

# The lines on the levels for print(), or NULL.
describe_levels <- function(fit) {
  if (level_count(fit) == 1) {
    return(NULL)
  }
  table <- cluster_levels(fit)
  first <- table[!duplicated(table$level), ]
  shown <- ifelse(first$level == shown_level(fit), "(shown)", "")
  column <- function(title, text) {
    cells <- tapply(text, table$level, paste, collapse = " x ")
    format(c(title, cells), justify = "right")
  }
  lines <- paste(
    format(c("level", ifelse(nzchar(first$name), first$name, first$level))),
    column("clusters", big_number(table$k)),
    column("median size", big_number(table$median_size)),
    column("assigned", sprintf("%.0f%%", 100 * table$assigned)),
    c("", shown),
    sep = "  "
  )
  other <- level_names[named_levels(fit) != shown_level(fit)][1]
  c(
    trimws(lines, "right"),
    wrapped(
      "Switch with `at_level(fit, \"", other, "\")`.", describe_joined(fit)
    )
  )
}

describe_joined <- function(fit) {
  joined <- sprintf("%.2f", fit[["joined"]])
  if (length(joined) > 0) {
    paste0(
      " The broad level's one scale joins factors that correlate at ",
      joined[2],
      if (joined[1] != joined[3]) {
        paste0(" (", joined[1], " to ", joined[3], ")")
      },
      if (default_level(fit) == 1) {
        ", which makes it the default."
      } else {
        ", too little to make it the default."
      }
    )
  }
}

# The level of a refit that answers to the one that `fit` shows. With fewer
# samples it has fewer clusters, and perhaps fewer levels.
matching_level <- function(refit, shown) {
  if (level_count(refit) == 1) {
    refit
  } else if (shown$is_fine) {
    at_level(refit, "fine")
  } else {
    ratios <- total_clusters(refit[["levels"]]) / max(sum(shown$k), 1)
    at_level(refit, which.min(abs(log(ratios))))
  }
}
