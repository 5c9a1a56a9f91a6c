#' Read a model of an outcome
#'
#' Methods for the result of [regress_outcome()].
#'
#' @param x,object A result of [regress_outcome()].
#' @param level A number from 0 to 1: the confidence level.
#' @param parm Names or numbers of clusters. By default all.
#' @param newdata Data to predict for, as for
#'   [predict()][predict.covclust_variables].
#' @param covariates The covariates of `newdata`, if the model has any. By
#'   default they are looked up by name in its columns or annotation.
#' @param type A string. `"response"` gives the outcome, the probability of the
#'   event or the relative hazard. `"link"` gives the log odds or log hazard.
#' @param ... Ignored by `print()` and `tidy()`, which also takes `conf.level`.
#'   Otherwise it must be empty.
#' @inheritParams plot.covclust_variables
#' @return
#' * `tidy()`: a data frame with a row for each `cluster`: its `estimate` for a
#'   factor of variance 1, `std_error`, `conf_low`, `conf_high` and `p_value`.
#'   The last four are `NA` if the clusters were selected, and a cluster that
#'   was not selected has the estimate 0.
#' * `coef()`: the estimates. `confint()`: a matrix of their intervals.
#' * `predict()`: a number for each sample. It uses the plain slopes of the
#'   scores, which predict better than those of the factors.
#' * `plot()` draws the estimates, or the 30 clearest, and invisibly returns
#'   those rows of `tidy()`.
#' @examples
#' fit <- covclust(mtcars[2:7])
#' model <- regress_outcome(fit, mtcars, "mpg", covariates = "am")
#' tidy(model)
#' head(predict(model, mtcars))
#' @concept findings
#' @name outcome-methods
#' @export
tidy.covclust_outcome <- function(x, ..., level = 0.95) {
  level <- list(...)[["conf.level"]] %||% level
  check_number(level, 0, 1)
  df <- x[["df"]] %||% Inf
  z <- x[["z"]] %||% (x$estimates / x$std_errors)
  margin <- stats::qt((1 + level) / 2, df) * x$std_errors
  with_names(data.frame(
    cluster = seq_along(x$estimates), estimate = x$estimates,
    std_error = x$std_errors, conf_low = x$estimates - margin,
    conf_high = x$estimates + margin,
    p_value = 2 * stats::pt(-abs(z), df)
  ), x$fit)
}

#' @rdname outcome-methods
#' @export
coef.covclust_outcome <- function(object, ...) {
  check_dots_empty(...)
  titled(object$estimates, object$fit)
}

#' @rdname outcome-methods
#' @export
confint.covclust_outcome <- function(object, parm, level = 0.95, ...) {
  check_dots_empty(...)
  table <- tidy(object, level = level)
  ends <- cbind(table$conf_low, table$conf_high)
  dimnames(ends) <- list(
    cluster_titles(object$fit), paste(signif(50 + c(-50, 50) * level, 4), "%")
  )
  if (object$selected) inform("Selected clusters have no valid intervals.")
  if (missing(parm)) {
    return(ends)
  }
  if (is.character(parm)) parm <- match(parm, rownames(ends))
  ends[check_whole(parm, highest = nrow(ends), several = TRUE), , drop = FALSE]
}

#' @rdname outcome-methods
#' @export
predict.covclust_outcome <- function(object, newdata, ..., covariates = NULL,
                                     type = c("response", "link"),
                                     adjust = NULL, na = NULL, assay = NULL,
                                     variables_in = NULL) {
  check_dots_empty(...)
  type <- check_choice(type)
  reading <- utils::modifyList(
    object$reading[names(object$reading) %in% c("na", "assay")],
    Filter(length, reading_arguments())
  )
  scored <- precise_scores(read_later(object$fit, newdata, "newdata", reading))
  controls <- later_controls(object, covariates, scored$table)
  link <- outcome_link(object, scored$scores, controls)
  names(link) <- rownames(scored$scores)
  if (type == "link") link else outcome_response(link, object$data$family)
}

# The model's covariates for new samples, in its order.
later_controls <- function(model, covariates, table) {
  names <- names(model$levels)
  given <- seq_along(names) > model$adjusted
  if (is.null(covariates) && any(given)) {
    if (!all(names[given] %in% names(table$annotation))) {
      abort(
        "argument", "The model has the covariates ", name_list(names[given]),
        ". Pass those of `newdata` in `covariates`."
      )
    }
    covariates <- names[given]
  }
  controls <- read_controls(covariates, table)
  # A bare vector goes by the argument's name.
  bare <- "covariates" %in% c(names, names(controls))
  if (bare && sum(given) == 1 && length(controls) == length(names)) {
    names(controls) <- names
  }
  lacking <- setdiff(names, names(controls))
  if (length(lacking) > 0) {
    abort("names", "`covariates` lacks ", name_list(lacking), ".")
  }
  for (name in names) check_seen(controls[[name]], model$levels[[name]], name)
  controls[names]
}

# `known` holds the covariate's categories, or NULL if it is numeric.
check_seen <- function(values, known, name) {
  fits <- is.na(values) |
    if (is.null(known)) !is_categorical(values) else values %in% known
  if (!all(fits)) {
    abort(
      "type", "The covariate ", name_list(name), " has values that the model ",
      "has not seen: ", name_list(unique(values[!fits])), "."
    )
  }
}

outcome_link <- function(model, scores, controls) {
  terms <- cbind(scores, design_matrix(controls, model$levels))
  used <- model$slopes != 0
  model$intercept + drop(terms[, used, drop = FALSE] %*% model$slopes[used])
}

outcome_response <- function(link, family) {
  switch(family,
    numeric = link,
    binary = stats::plogis(link),
    survival = exp(link)
  )
}

# The most clusters that are printed or drawn.
max_shown_effects <- 30

# The rows of tidy() that matter most, in the order of the clusters.
clearest_effects <- function(model) {
  table <- tidy(model)
  size <- if (model$selected) abs(table$estimate) else 1 / table$p_value
  count <- min(max_shown_effects, sum(size > 0, na.rm = TRUE))
  table[sort(utils::head(order(-size), count)), ]
}

effect_unit <- function(model) {
  c(
    numeric = "the outcome", binary = "the log odds",
    survival = "the log hazard"
  )[[model$data$family]]
}

describe_outcome <- function(model) {
  data <- model$data
  covariates <- names(data$controls)
  paste0(
    c(numeric = "Linear", binary = "Logistic", survival = "Cox")[[data$family]],
    " regression of ", name_list(data$name),
    if (data$family == "binary") paste(" =", name_list(data$event)), " on ",
    count_of(model$fit$k, "cluster"), ", from ",
    if (model$of_means) {
      paste("the means of", count_of(model$n, "unit"))
    } else {
      count_of(model$n, "sample")
    },
    if (anyDuplicated(data$units) && !model$of_means) {
      paste(" in", count_of(length(unique(data$units)), "unit"))
    },
    if (data$family == "survival" && !model$of_means) {
      paste(" with", count_of(sum(data$y[, 2]), "event"))
    },
    if (length(covariates) > 0) {
      paste(", controlling for", name_list(covariates))
    },
    ". Each estimate is the change in ", effect_unit(model),
    " for one standard deviation of a cluster",
    if (model$selected) {
      paste0(
        "'s score. ", big_number(sum(model$estimates != 0, na.rm = TRUE)),
        " were selected."
      )
    } else {
      "'s factor, allowing for the error in the scores."
    }
  )
}

#' @rdname outcome-methods
#' @export
print.covclust_outcome <- function(x, ...) {
  cat_wrapped(describe_outcome(x))
  table <- Filter(function(column) !all(is.na(column)), clearest_effects(x))
  if (!is.null(table$name)) table$name <- display_names(table$name)
  if (nrow(table) > 0) {
    cat("\n")
    print(table, digits = 2, row.names = FALSE)
  }
  if (nrow(table) == max_shown_effects) cat("tidy() gives all clusters.\n")
  if (!is.null(x$note)) cat_wrapped("Note: ", x$note)
  invisible(x)
}
