#' Look at a fit more broadly or more finely
#'
#' Real data seldom have one right number of clusters. Items form facets within
#' traits, and genes form small modules within broad programmes. A fit from
#' [covclust()], [love()] or [pabm()] therefore holds up to four *levels*:
#' complete clusterings of the same variables, from broad to fine. It shows the
#' one that the data support best. `cluster_levels()` lists them all, and
#' `at_level()` switches to another.
#'
#' @details
#' Levels need not nest: a tight module can draw its members from several broad
#' clusters. `plot(fit, type = "levels")` shows how they relate.
#'
#' A fit has one level if its model holds with one number of clusters, if `k`
#' was given, or if its estimator has no levels.
#'
#' @param fit A `covclust_fit`.
#' @param level A whole number from the table of `cluster_levels()`, or one of
#'   the strings `"broad"`, `"fine"` and `"default"`, which work for every fit.
#' @return `cluster_levels()` gives a data frame with a row for each level, from
#'   broad to fine:
#'   * `level`: its number;
#'   * `k`: how many clusters it has;
#'   * `min_size`, `median_size`, `max_size`: their sizes;
#'   * `assigned`: the share of the variables that are in a cluster;
#'   * `default`: whether it is the level that the estimator chose.
#'
#'   For an array there is a row for each `mode`.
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
        assigned = mean(view$labels > 0), default = level == default_level(fit)
      )
    })
  })
  do.call(rbind, tables)
}

#' @rdname cluster_levels
#' @export
at_level <- function(fit, level) {
  count <- level_count(check_fit(fit))
  named <- c(broad = 1L, fine = count, default = default_level(fit))
  if (missing(level)) abort("argument", "`level` is missing.")
  level <- if (is.character(level)) {
    named[[check_choice(level, names(named), "level")]]
  } else {
    check_whole(level, highest = count)
  }
  if (level == shown_level(fit)) {
    return(fit)
  }
  fields <- lapply(fit[["levels"]][[level]], unpack_matrix)
  fit[c(names(fields), "level")] <- c(fields, level)
  fit
}

# A fit with one level, like all of format 1, has none of these elements.
level_count <- function(fit) max(length(fit[["levels"]]), 1L)
shown_level <- function(fit) fit[["level"]] %||% 1L
default_level <- function(fit) fit[["default_level"]] %||% 1L

level_sizes <- function(fit) {
  vapply(fit[["levels"]], `[[`, integer(1), "k")
}

# One fit from `make_fit(level)` for each of the `levels`. Only the notes of the
# default are given as messages. Levels that lost their last cluster, or no
# longer have more than the one before, are left out.
bundle_levels <- function(levels, default, make_fit) {
  fits <- lapply(levels, function(x) {
    suppressMessages(make_fit(x), "covclust_message")
  })
  k <- vapply(fits, `[[`, integer(1), "k")
  kept <- distinct_levels(k, unique(c(default, rev(seq_along(k)))), step = 1)
  if (length(kept) == 0) kept <- default
  default <- which.min(abs(kept - default))
  fits <- fits[kept]
  fit <- fits[[default]]
  for (note in fit$notes) inform(note)
  if (length(fits) == 1) {
    return(fit)
  }
  differs <- function(name) {
    !all(vapply(fits, function(x) identical(x[[name]], fit[[name]]), TRUE))
  }
  own <- Filter(differs, names(fit))
  fit$levels <- lapply(fits, function(x) lapply(unclass(x)[own], pack_matrix))
  fit$level <- fit$default_level <- default
  fit
}

# Matrices that are mostly zeros are stored by their other entries.
pack_matrix <- function(x) {
  if (!is.matrix(x) || sum(x != 0) >= length(x) / 2) {
    return(x)
  }
  places <- which(x != 0)
  list(packed_places = places, values = x[places], shape = attributes(x))
}

unpack_matrix <- function(x) {
  if (!identical(names(x), c("packed_places", "values", "shape"))) {
    return(x)
  }
  values <- replace(numeric(prod(x$shape$dim)), x$packed_places, x$values)
  attributes(values) <- x$shape
  values
}

# One line for print(), or NULL.
describe_levels <- function(fit) {
  if (level_count(fit) == 1) {
    return(NULL)
  }
  k <- big_number(level_sizes(fit))
  k[shown_level(fit)] <- paste(k[shown_level(fit)], "(shown)")
  paste0(
    "Clusters at each level, broad to fine: ", paste(k, collapse = ", "),
    ". See cluster_levels(), and switch with at_level()."
  )
}

# The level of a refit that answers to the one that `fit` shows. With fewer
# samples it has fewer clusters, and perhaps fewer levels.
matching_level <- function(refit, shown) {
  if (level_count(refit) == 1) {
    refit
  } else if (shown$is_fine) {
    at_level(refit, "fine")
  } else {
    at_level(refit, which.min(abs(log(level_sizes(refit) / max(shown$k, 1)))))
  }
}
