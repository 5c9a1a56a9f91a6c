#' Explain an outcome by all the clusters together
#'
#' Fits one regression of a numeric, binary or survival outcome on the clusters.
#' [associate_traits()] tests one cluster at a time, and so flags every cluster
#' that merely correlates with a real cause. This model gives each cluster's
#' effect with the others held fixed.
#'
#' @section Method:
#' A cluster's score measures its hidden quantity, or *factor*, with error. A
#' plain regression on the scores is therefore biased, and its intervals miss.
#' That error can be measured and taken out, as in a structural equation model:
#' 1. Each cluster gets Bartlett's score, the most precise without bias. What
#'    the score leaves of its members in `x` shows its error. So `x` may be
#'    another cohort, noisier or on another scale.
#' 2. The outcome is regressed on the scores and the covariates: by least
#'    squares, logistic regression, or Cox's model (from the package survival).
#' 3. The slopes are corrected for the error. For a numeric outcome that is the
#'    estimator of Bing, Bunea and Wegkamp (2022). For the others it is
#'    *regression calibration* (Carroll et al. 2006), with an allowance for the
#'    part of each factor that the scores miss.
#' 4. Each factor is scaled to a variance of 1. So an estimate is the change in
#'    the outcome, its log odds or its log hazard, for one standard deviation.
#' 5. Standard errors are robust ("sandwich") ones. For binary and survival
#'    outcomes the p-value is from a score test, which keeps its power for a
#'    very strong marker. Such a marker's interval can be wide enough to hold 0.
#'
#' Variables that are in no cluster play no part. If the outcome rests on such
#' variables, a lasso on all of them predicts better.
#'
#' The correction assumes that members are independent apart from their factor,
#' and that the variables were not chosen by the outcome. It takes no account of
#' missing values among the members. An outcome that is itself a member is
#' refused by name, and draws a warning if only its values show that.
#'
#' @section Many clusters:
#' Each cluster and covariate needs five samples; or five of the rarer class, or
#' five events. With fewer, the clusters are *selected* by the elastic net of
#' the package glmnet, which must be installed. They are also if some cannot be
#' told apart, or if they all but separate the classes. The penalty is tuned
#' on random folds, so set a seed. Covariates are not penalised.
#'
#' Selection shrinks the estimates and makes intervals invalid, so none is
#' given. Judge such a model by [cross_validate()]. For intervals, use fewer
#' clusters, such as those of `at_level(fit, "broad")`.
#'
#' @section Samples in units:
#' If the outcome is fixed for each `unit`, as a diagnosis is, the model is of
#' the units' means, and so is the scores' error. Otherwise it is of the
#' samples, with standard errors that take the units as the replicates.
#'
#' @inheritParams associate_traits
#' @param fit A `covclust_fit` of variables.
#' @param outcome One trait, in the forms that [associate_traits()] takes. With
#'   two values it is binary, and the second level is the event. For survival it
#'   is a right-censored [survival::Surv()] object, or two columns: the time,
#'   and 1 for an event or 0 for none. Samples that lack it are left out. A
#'   vector without names must be in the order of the samples.
#' @return A list of class `covclust_outcome`. See [outcome-methods] for what to
#'   do with it. It holds the fit, the outcome, the covariates and any sample
#'   sheet, but not `x`.
#' @references
#' Bing, X., Bunea, F. and Wegkamp, M. (2022). Inference in latent factor
#' regression with clusterable features. *Bernoulli* 28(2), 997-1020.
#'
#' Carroll, R. J., Ruppert, D., Stefanski, L. A. and Crainiceanu, C. M. (2006).
#' *Measurement Error in Nonlinear Models*, 2nd edition. Chapman and Hall.
#' @examples
#' set.seed(1)
#' factors <- matrix(rnorm(900), 300) + rnorm(300)
#' x <- factors[, rep(1:3, each = 5)] + rnorm(300 * 15)
#' y <- factors[, 1] + rnorm(300)
#' model <- regress_outcome(covclust(x), x, y)
#' model
#' plot(model)
#' cross_validate(model, x)
#'
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#' # Survival, from a sample sheet in another order
#' rownames(x) <- paste0("patient", 1:300)
#' sheet <- data.frame(
#'   id = rownames(x), months = rexp(300, exp(factors[, 2])), died = 1
#' )[300:1, ]
#' regress_outcome(covclust(x), x, c("months", "died"), samples = sheet)
#' @concept latent factor regression
#' @concept survival analysis
#' @concept findings
#' @export
regress_outcome <- function(fit, x, outcome, ..., covariates = NULL,
                            unit = NULL, adjust = NULL, na = NULL, assay = NULL,
                            variables_in = NULL, samples = NULL) {
  check_dots_empty(...)
  check_has_variables(fit, "A model of an outcome")
  if (missing(outcome)) abort("argument", "`outcome` is missing.")
  if (fit$k == 0) abort("size", "The fit has no clusters to regress on.")
  reading <- reading_arguments()
  later <- read_later(fit, x, "x", reading)
  scored <- precise_scores(later)
  table <- scored$table
  data <- read_outcome(outcome, table)
  if (isTRUE(fit$labels[data$name] > 0)) {
    abort(
      "argument", "The outcome ", name_list(data$name), " is a member of ",
      "cluster ", fit$labels[[data$name]], ", and would explain itself. Fit ",
      "the clusters without it; `features` picks the variables."
    )
  }
  caution_own_member(data, later$source, scored$members, table$rows)
  data$controls <- read_controls(covariates, table)
  data$units <- row_units(table)
  data$samples <- table$samples[table$rows]
  data[c("rows", "count")] <- table[c("rows", "count")]
  data <- complete_outcome(data, scored$scores)
  places <- match(data$rows, table$rows)
  model <- fit_outcome(data, scored, places)
  if (data$family != "survival") {
    caution_tests(
      later, scored$scores[places, , drop = FALSE],
      stats::setNames(list(data$y[, 1]), data$name),
      cbind(1, design_matrix(data$controls)), take_samples(table, places)
    )
  }
  if (!is.null(model$note)) inform(model$note)
  structure(
    c(model, list(
      fit = fit, data = data, reading = Filter(length, reading),
      adjusted = length(table$covariates)
    )),
    class = "covclust_outcome"
  )
}

# So many samples are compared.
most_ordered_samples <- 200

# Warns if the outcome puts the samples in the same order as a member does.
caution_own_member <- function(data, source, members, rows) {
  known <- utils::head(which(is.finite(data$y[, 1])), most_ordered_samples)
  y <- data$y[known, 1]
  # With few orders, some member would have this one by chance.
  orders <- lfactorial(length(y)) - sum(lfactorial(tabulate(match(y, y))))
  if (orders < log(1e6 * length(members))) {
    return(invisible())
  }
  places <- match(rows[known], source$rows)[order(y)]
  values <- source$values[places, source$variables %in% members, drop = FALSE]
  steps <- sign(diff(as.matrix(values)))
  own <- sign(diff(sort(y)))
  alike <- function(steps) {
    colSums(steps != own, na.rm = TRUE) == 0 & colMeans(is.na(steps)) < 0.5
  }
  same <- intersect(source$variables, members)[alike(steps) | alike(-steps)]
  if (length(same) > 0) {
    warn(
      "The outcome has the values of the member ", name_list(same), ", and so ",
      "explains itself. Fit the clusters without it; `features` picks the ",
      "variables."
    )
  }
}

# The outcome's `name` and `family`, and its values as a matrix `y`: 0 or 1 if
# it is binary, and the time and the event for survival.
read_outcome <- function(outcome, table) {
  outcome <- with_plain_survival(outcome, table)
  frame <- read_annotation(outcome, table, "outcome")
  if (length(frame) == 2 && is_survival(frame[[1]], frame[[2]])) {
    return(list(
      name = names(frame)[1], family = "survival",
      y = cbind(frame[[1]], as.double(frame[[2]]))
    ))
  }
  if (length(frame) > 1) {
    abort(
      "argument", "`outcome` has ", length(frame), " columns (",
      name_list(names(frame), 3), "). It must be one, or two for survival: ",
      "the time, and 1 for an event or 0 for none. Pass a sample sheet in ",
      "`samples`, and the names of its columns in `outcome`."
    )
  }
  y <- frame[[1]]
  if (inherits(y, "integer64")) y <- as.double(y)
  levels <- levels(as_categories(y))
  if (length(levels) == 2) {
    return(list(
      name = names(frame), family = "binary", event = levels[2],
      y = cbind(as.integer(as_categories(y)) - 1)
    ))
  }
  if (is_categorical(y) && length(levels) > 2) {
    abort(
      "type", "`outcome` has ", length(levels), " categories (",
      name_list(levels, 3), "). Compare one with the rest, as in ",
      "`outcome == \"", display_names(levels[1]), "\"`."
    )
  }
  y <- as.double(xtfrm(y))
  size <- max(abs(y[is.finite(y)]), 0)
  if (size > 0 && abs(log10(size)) > 100) {
    abort(
      "infinite", "`outcome` has values of about ", signif(size, 1), ", whose ",
      "squares cannot be held. Express it in other units."
    )
  }
  list(name = names(frame), family = "numeric", y = cbind(y, deparse.level = 0))
}

is_survival <- function(time, event) {
  is.numeric(time) && !is_text(event) && all(event %in% c(0, 1, NA)) &&
    !any(time < 0, na.rm = TRUE) && !all(time %in% c(0, 1, NA))
}

# Makes two plain columns of a `Surv` object, which may be named or in a frame.
with_plain_survival <- function(outcome, table) {
  is_surv <- function(x) inherits(x, "Surv")
  columns <- function(x) {
    if (!identical(attr(x, "type"), "right")) {
      abort("type", "A survival `outcome` must be `Surv(time, event)`.")
    }
    structure(
      unclass(x)[, 1:2, drop = FALSE],
      dimnames = list(rownames(x), c("survival", "event"))
    )
  }
  name <- column_references(outcome, table$annotation, table$count, "outcome")
  if (length(name) == 1 && is_surv(table$annotation[[name]])) {
    outcome <- table$annotation[[name]]
  }
  inside <- if (is.data.frame(outcome)) Position(is_surv, outcome, nomatch = 0)
  if (isTRUE(inside > 0)) {
    return(cbind(outcome[-inside], columns(outcome[[inside]])))
  }
  if (is_surv(outcome)) columns(outcome) else outcome
}

# Keeps the samples that have the outcome, the covariates and the scores.
complete_outcome <- function(data, scores) {
  scores <- scores[, colSums(!is.na(scores)) > 0, drop = FALSE]
  kept <- is.finite(rowSums(cbind(
    data$y, scores, design_matrix(data$controls)
  ))) & rowSums(is.na(data$controls)) == 0
  if (!all(kept)) {
    inform(
      "Leaving out ", count_of(sum(!kept), "sample"),
      " without the outcome, a covariate or a score."
    )
  }
  outcome_rows(data, which(kept))
}

outcome_rows <- function(data, rows) {
  data$y <- data$y[rows, , drop = FALSE]
  data$controls <- data$controls[rows, , drop = FALSE]
  for (name in c("units", "samples", "rows")) data[[name]] <- data[[name]][rows]
  data
}
