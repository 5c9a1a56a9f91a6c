# The model of an outcome that selects among many clusters.

# Halfway between the lasso and ridge regression, so that clusters which go
# together share their effect.
selection_alpha <- 0.5
selection_folds <- 10

selected_model <- function(problem) {
  check_installed("glmnet", "Selection among so many clusters")
  own <- seq_len(ncol(problem$scores))
  # glmnet needs two columns.
  terms <- cbind(problem$scores, problem$controls, 0)
  folds <- outcome_folds(problem, selection_folds)
  if (length(own) == 0 || max(folds) < 3) {
    abort("size", "There are too few units for this model.")
  }
  y <- if (problem$family == "survival") {
    survival::Surv(rank(problem$y[, 1], ties.method = "min"), problem$y[, 2])
  } else {
    problem$y[, 1]
  }
  families <- c(numeric = "gaussian", binary = "binomial", survival = "cox")
  path <- suppressWarnings(glmnet::cv.glmnet(
    terms, y,
    family = families[[problem$family]], alpha = selection_alpha,
    foldid = folds, penalty.factor = seq_len(ncol(terms)) %in% own
  ))
  found <- as.vector(stats::coef(path, s = "lambda.min"))
  slopes <- utils::tail(found, ncol(terms))[-ncol(terms)]
  list(
    intercept = if (problem$family == "survival") {
      -sum(slopes * colMeans(terms)[-ncol(terms)])
    } else {
      found[1]
    },
    slopes = slopes, std_errors = NA_real_,
    estimates = slopes[own] * apply(problem$scores, 2, stats::sd)
  )
}

# A random fold for each row. Units stay whole, and events are spread evenly.
outcome_folds <- function(data, count) {
  units <- outcome_units(data)
  events <- if (data$family == "numeric") 0 * units else data$y[, ncol(data$y)]
  turn <- order(unit_means(cbind(events), units), sample.int(max(units)))
  rep_len(seq_len(count), max(units))[order(turn)][units]
}
