#' Figures of a cluster in the data
#'
#' @description
#' `ggplot2::autoplot()` returns a figure that you can edit, and save with
#' `ggplot2::ggsave()`. Its text is sized for a journal's column of 85 mm.
#'
#' * `"profile"`: one cluster's strongest members by the samples, with its score
#'   and the traits on top. Values are transformed, adjusted and standardised as
#'   in the fit. Members that run against the cluster come last. Samples are
#'   ordered by the traits, and then by the score. Above 300 samples, neighbours
#'   are averaged, and each group gets about the same room.
#' * `"scores"`: the scores by one or two traits, with a panel for each cluster.
#'   The first trait is on the axis, and the second gives the colour. If the
#'   samples come in units, a point is one unit's mean in one condition, since
#'   the units are the replicates of the tests. Lines join a unit's points.
#'
#' @param object A fit from an estimator of variable clusters.
#' @param data The data, as for [predict()][predict.covclust_variables].
#' @param type A string. See Description.
#' @param clusters The clusters to show, by number, by name, or by a member such
#'   as a gene's symbol. A profile takes one. By default, the one or the six
#'   that follow the traits most closely.
#' @param traits `NULL`, or traits as in [associate_traits()], such as
#'   `~ virus + drug`. The scores need one or two, and a profile takes up to
#'   four. Dates are shown as years.
#' @param n A whole number, or `Inf`: the most members in a profile.
#' @inheritParams associate_traits
#' @inheritParams predict.covclust_variables
#' @return A ggplot object. Its `data` has the values that are drawn.
#' @family figures
#' @examplesIf requireNamespace("ggplot2", quietly = TRUE)
#' fit <- covclust(mtcars[1:7])
#' ggplot2::autoplot(fit, mtcars, clusters = "mpg", traits = ~am)
#' ggplot2::autoplot(fit, mtcars, "scores", traits = ~ gear + am)
#' @name autoplot-fit
#' @exportS3Method ggplot2::autoplot
autoplot.covclust_fit <- function(object, data, type = c("profile", "scores"),
                                  clusters = NULL, traits = NULL, ..., n = 25,
                                  unit = NULL, samples = NULL, adjust = NULL,
                                  na = NULL, assay = NULL,
                                  variables_in = NULL) {
  check_dots_empty(...)
  check_has_variables(object, "This figure")
  check_has_clusters(object)
  is_profile <- check_choice(type) == "profile"
  if (!identical(n, Inf)) n <- check_whole(n)
  if (!is.null(clusters)) clusters <- find_clusters(object, clusters)
  if (is_profile && length(clusters) > 1) {
    abort("argument", "A profile is of one cluster, but `clusters` has more.")
  }
  later <- read_later(object, data, "data")
  scored <- score_samples(later)
  frame <- figure_traits(traits, scored$table, if (is_profile) 0:4 else 1:2)
  shown <- plotted_samples(scored, frame, "traits")
  clusters <- clusters %||%
    closest_clusters(shown, if (is_profile) 1 else max_score_panels)
  if (!is_profile) {
    return(score_figure(unit_points(shown), object, clusters))
  }
  members <- profile_members(object, scored, n, clusters)[[1]]
  values <- variable_values(later, names(members), shown$rows)
  profile <- new_profile(
    values[, names(members), drop = FALSE], shown$scores[, clusters],
    shown$traits
  )
  profile_figure(profile, object, clusters)
}

# The values of the `traits`, of which the figure takes one of these `counts`.
figure_traits <- function(traits, table, counts) {
  frame <- if (!is.null(traits)) read_annotation(traits, table, "traits")
  if (length(frame) < min(counts)) {
    abort("argument", "`traits` is needed: the groups to show the scores by.")
  }
  if (length(frame) > max(counts)) {
    abort(
      "argument", "`traits` has ", length(frame), " columns, too many for ",
      "this figure. Name some, as in `~ virus + drug`, with the sheet in ",
      "`samples`."
    )
  }
  frame
}
