#' How well does a model predict new samples?
#'
#' Splits the samples into folds, and predicts each fold from the others. The
#' clusters, any selection among them and the regression are all refitted
#' without that fold, so nothing leaks from it.
#'
#' Units stay whole, and the events of a binary or survival outcome are spread
#' evenly over the folds. The folds are random, so set a seed. Each refit is
#' used at the level with the same name as the fit's. If the fit had
#' `features`, those variables are kept.
#'
#' If the package future.apply is installed, the refits follow `future::plan()`.
#'
#' @param model A result of [regress_outcome()].
#' @param x The data that the model was made from.
#' @param folds A whole number, 2 or more.
#' @param ... Must be empty.
#' @inheritParams covclust-input
#' @return A data frame with one row. It has `r_squared` for a numeric outcome,
#'   `auc` for a binary one, or Harrell's `concordance` for survival. No skill
#'   is an `r_squared` of 0 or less, and 0.5 for the others. `n` counts the
#'   samples that were predicted, or the units if each has one outcome. The
#'   attribute `predictions` holds what was predicted for each sample.
#' @inherit regress_outcome examples
#' @concept findings
#' @export
cross_validate <- function(model, x, folds = 5, ..., threads = NULL,
                           progress = NULL) {
  check_dots_empty(...)
  if (!inherits(model, "covclust_outcome")) {
    abort_argument("model", "a result of `regress_outcome()`", model)
  }
  outcome <- model$data
  units <- outcome_units(outcome)
  folds <- check_whole(folds, 2, max(units))
  runtime <- new_runtime(threads, progress)
  data <- resampling_data(model$fit, x, model$reading, runtime, whole = FALSE)
  outcome$places <- outcome_places(outcome, data)
  fold <- outcome_folds(outcome, folds)
  check_folds(outcome, fold)
  links <- map_tasks(
    split(seq_along(fold), fold), predict_fold,
    data = data, outcome = outcome,
    plan = refit_plan(model$fit, data, 1 - 1 / folds),
    label = "Fold", runtime = runtime
  )
  link <- unsplit(links, fold)
  predictions <- outcome_response(link, outcome$family)
  y <- outcome$y
  if (model$of_means) {
    link <- drop(unit_means(cbind(link), units))
    y <- y[!duplicated(units), , drop = FALSE]
  }
  known <- !is.na(link)
  structure(
    data.frame(
      skill(link[known], y[known, , drop = FALSE], outcome$family),
      n = sum(known), folds = folds
    ),
    predictions = stats::setNames(predictions, outcome$samples),
    outcome = outcome$y, clustering = clustering_of(model$fit)
  )
}

check_folds <- function(outcome, fold) {
  counted <- !is_of_units(outcome) | !duplicated(outcome_units(outcome))
  left <- vapply(unique(fold), function(held) {
    y <- outcome$y[counted & fold != held, , drop = FALSE]
    informative_rows(list(y = y, family = outcome$family))
  }, numeric(1))
  if (min(left) < least_for_selection) {
    abort(
      "size", "Without one of the ", max(fold), " folds, too few samples or ",
      "events are left to fit the model: ", min(left), ", where it needs ",
      least_for_selection, ". More `folds` leave more."
    )
  }
}

# Where the model's samples are in the `data`.
outcome_places <- function(outcome, data) {
  by_name <- !is.null(outcome$samples) && !anyDuplicated(data$samples)
  places <- if (by_name) {
    match(outcome$samples, data$samples)
  } else if (data$count == outcome$count) {
    match(outcome$rows, data$rows)
  }
  if (is.null(places) || anyNA(places)) {
    abort("names", "`x` must have the samples that the model was made from.")
  }
  places
}

# The linear predictor of the `held` rows of the outcome, from the others.
# Those without an outcome still help to find the clusters.
predict_fold <- function(held, data, outcome, plan, threads) {
  draws <- data$units %||% seq_len(nrow(data$values))
  left <- which(!draws %in% draws[outcome$places[held]])
  fit <- refit_rows(left, data, plan, threads)
  scores_of <- function(rows) {
    places <- outcome$places[rows]
    suppressMessages(precise_scores(read_later(
      fit, data$values[places, , drop = FALSE], "x",
      list(adjust = covariate_rows(data, places))
    )))
  }
  train <- scores_of(-held)
  kept <- suppressMessages(
    complete_outcome(outcome_rows(outcome, -held), train$scores)
  )
  model <- fit_outcome(kept, train, match(kept$rows, outcome$rows[-held]))
  known <- has_known_levels(data, outcome$places[held], left)
  link <- rep(NA_real_, length(held))
  if (any(known)) {
    link[known] <- outcome_link(
      model, scores_of(held[known])$scores,
      outcome$controls[held[known], , drop = FALSE]
    )
  }
  link
}

# A batch that lies wholly in the fold cannot be adjusted for.
has_known_levels <- function(data, rows, fitted) {
  known <- lapply(Filter(is_categorical, data$covariates), function(x) {
    x[rows] %in% x[fitted]
  })
  Reduce(`&`, known, rep(TRUE, length(rows)))
}

skill <- function(link, y, family) {
  switch(family,
    numeric = list(r_squared = 1 - sum((y - link)^2) / sum((y - mean(y))^2)),
    binary = list(
      auc = (mean(rank(link)[y == 1]) - (sum(y) + 1) / 2) / sum(1 - y)
    ),
    survival = list(concordance = survival::concordancefit(
      survival::Surv(y[, 1], y[, 2]), link,
      reverse = TRUE
    )$concordance)
  )
}
