#' Look at a fit more broadly or more finely
#'
#' Real data seldom have one right number of clusters. Items form facets within
#' traits, and genes form small modules within broad programmes. A fit from
#' [covclust()], [love()], [cod_array()] or [pabm()] therefore holds *levels*:
#' complete clusterings of the same variables. `cluster_levels()` lists them,
#' and `at_level()` switches to another.
#'
#' @details
#' | Level | Under 600 variables, such as items | More, such as genes |
#' | --- | --- | --- |
#' | `"broad"` | the domains, or one overall scale | a few large programmes |
#' | `"middle"` | **the scales** | a few dozen modules that hold most genes |
#' | `"fine"` | facets, or similar items | **tight modules**, with few genes |
#'
#' The default of [covclust()] and [love()] is in bold. But if their model
#' leaves only sampling error, its fit is the middle level and the default. The
#' levels of a network are described in [pabm()].
#'
#' A level that is no finer than the one before is dropped, and its name goes to
#' its neighbour. So there is only one if `k` was given, or if the estimator has
#' no levels.
#'
#' Levels need not nest: a tight module can draw its members from several broad
#' clusters. `summary()` names each cluster's main `parent` at the level above,
#' and `plot(fit, type = "levels")` shows how they relate.
#'
#' @param fit A `covclust_fit`.
#' @param level A whole number from the table of `cluster_levels()`, or one of
#'   the strings `"broad"`, `"middle"`, `"fine"` and `"default"`, which work
#'   for every fit that was made without `level`.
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
  if (is_string(level) && level %in% setdiff(level_names, names(named))) {
    abort(
      "argument", "The fit has only its fine level. For the others, fit again ",
      "without `level`."
    )
  }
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
  if (isTRUE(fit[["only_fine"]])) {
    return(c(fine = 1L))
  }
  count <- level_count(fit)
  middle <- fit[["middle_level"]] %||% as.integer(ceiling(count / 2))
  stats::setNames(c(1L, middle, count), level_names)
}

# Such as "middle, fine", where two coincide.
level_name <- function(level, fit) {
  paste(names(which(named_levels(fit) == level)), collapse = ", ")
}

# For each cluster, that of the level above which holds most of its members, by
# their squared strengths. It is 0 if most are unassigned there.
cluster_parents <- function(fit) {
  level <- shown_level(fit)
  inside <- fit$labels > 0
  if (level == 1 || !any(inside)) {
    return(rep(NA_integer_, fit$k))
  }
  above <- unpack_values(fit[["levels"]][[level - 1]][["labels"]]) %||%
    fit$labels
  shares <- Matrix::sparseMatrix(
    fit$labels[inside], above[inside] + 1L,
    x = fit$strength[inside]^2 + 1e-12, dims = c(fit$k, max(above) + 1L)
  )
  max.col(as.matrix(shares), "first") - 1L
}

# One fit from the `fits` of all levels, which were made without messages. Some
# may have lost clusters since they were found, so they are arranged again. It
# shows the level that its settings ask for.
bundle_levels <- function(fits, default, named = NULL, only_fine = FALSE) {
  arranged <- arrange_levels(
    vapply(fits, function(fit) sum(fit[["k"]]), integer(1)),
    vapply(fits, function(fit) sum(fit[["labels"]] > 0), integer(1)),
    default, named
  )
  default <- arranged$default
  fits <- fits[arranged$kept]
  fit <- fits[[default]]
  if (length(fits) > 1) {
    differs <- function(name) {
      !all(vapply(fits, function(x) identical(x[[name]], fit[[name]]), TRUE))
    }
    fit$levels <- lapply(fits, pack_level, Filter(differs, names(fit)))
    fit$levels[[default]] <- fit$levels[[default]]["k"]
    fit$level <- fit$default_level <- default
    fit$middle_level <- arranged$named[2]
  }
  if (isTRUE(only_fine)) fit$only_fine <- TRUE
  asked <- fit$settings[["level"]]
  if (isTRUE(asked %in% level_names)) fit <- at_level(fit, asked)
  for (note in fit$notes) inform(note)
  fit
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
    wrapped("Switch with `at_level(fit, \"", other, "\")`.")
  )
}

# The name under which refits find the level that `fit` shows. Of several names,
# that is the one that was asked for, or else the default's.
shown_name <- function(fit) {
  names <- names(which(named_levels(fit) == shown_level(fit)))
  is_default <- shown_level(fit) == default_level(fit)
  c(
    intersect(fit$settings[["level"]], names),
    if (is_default && length(names) != 1) "default", names, "middle"
  )[1]
}
