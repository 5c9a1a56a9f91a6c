# The regressions of regress_outcome(). A `problem` has the outcome `y` and its
# `family`, the `scores` and a function for their `errors`, the `controls`,
# and each row's unit in `units`.

# The rule of thumb for a regression without selection, and the fewest samples
# or events from which a penalty can be tuned.
samples_per_term <- 5
least_for_selection <- 6

# The clusters' `estimates` and their `covariance` unless they were `selected`,
# and what predicts the outcome: an `intercept`, and `slopes` for the scores and
# the covariates, which are coded by their `levels`. The data are of some
# `places` among the samples that precise_scores() has `scored`.
fit_outcome <- function(data, scored, places) {
  k <- ncol(scored$scores)
  levels <- column_levels(data$controls)
  problem <- outcome_problem(data, scored, places, levels)
  count <- informative_rows(problem)
  if (count < least_for_selection) {
    abort(
      "size", "`outcome` has only ", big_number(count), " ",
      row_noun(problem), ". The model needs at least ", least_for_selection, "."
    )
  }
  reason <- why_select(problem)
  if (is.null(reason) && ncol(problem$scores) > 0) {
    problem$errors <- problem$errors()
    if (!are_told_apart(problem)) {
      reason <- "Some factors are too much alike to be told apart"
    }
  }
  model <- if (is.null(reason)) corrected_model(problem)
  model <- model %||% c(selected_model(problem), list(note = paste0(
    reason %||% "The clusters separate the outcome perfectly, or nearly",
    ", so the model selects among the clusters. Its estimates are shrunk, and ",
    "have no intervals or p-values. Judge it by `cross_validate()`."
  )))
  used <- problem$used[seq_len(k)]
  for (name in intersect(c("estimates", "std_errors", "z"), names(model))) {
    model[[name]] <- replace(rep(NA_real_, k), used, model[[name]])
  }
  model$slopes <- replace(0 * problem$used, problem$used, model$slopes)
  c(model, list(
    selected = !is.null(model$note), levels = levels, n = nrow(problem$y),
    of_means = problem$of_means
  ))
}

# NULL if there are samples enough for all the clusters.
why_select <- function(problem) {
  terms <- ncol(problem$scores) + ncol(problem$controls)
  count <- informative_rows(problem)
  units <- max(problem$units)
  scarce <- if (count < samples_per_term * terms) {
    paste(big_number(count), row_noun(problem))
  } else if (terms >= units - 1) {
    count_of(units, "unit")
  }
  if (!is.null(scarce)) {
    paste(scarce, "cannot carry", count_of(ncol(problem$scores), "cluster"))
  }
}

outcome_problem <- function(data, scored, places, levels) {
  scores <- scored$scores[places, , drop = FALSE]
  terms <- cbind(scores, design_matrix(data$controls, levels))
  y <- data$y
  units <- outcome_units(data)
  of_means <- is_of_units(data)
  means <- if (of_means) units
  if (of_means) {
    terms <- unit_means(terms, units)
    y <- y[!duplicated(units), , drop = FALSE]
    units <- seq_len(nrow(y))
  }
  is_score <- seq_len(ncol(terms)) <= ncol(scores)
  used <- apply(terms, 2, function(x) isTRUE(any(x != x[1])))
  # Covariates that others fix are left out.
  others <- which(used & !is_score)
  if (length(others) > 0) {
    basis <- qr(unit_columns(terms[, others, drop = FALSE]))
    used[others[basis$pivot[-seq_len(basis$rank)]]] <- FALSE
  }
  list(
    y = y, family = data$family, units = units, of_means = of_means,
    scores = terms[, used & is_score, drop = FALSE], used = used,
    controls = terms[, used & !is_score, drop = FALSE],
    errors = function() {
      errors <- scored$errors(places, means)
      own <- used[is_score]
      list(
        covariance = errors$covariance[own, own, drop = FALSE],
        variances = errors$variances[, own, drop = FALSE]
      )
    }
  )
}

outcome_units <- function(data) {
  units <- data$units %||% seq_len(nrow(data$y))
  match(units, unique(units))
}

# Whether there are units, each with one value of the outcome.
is_of_units <- function(data) {
  units <- outcome_units(data)
  anyDuplicated(units) > 0 && all(data$y == data$y[match(units, units), ])
}

informative_rows <- function(problem) {
  last <- problem$y[, ncol(problem$y)]
  switch(problem$family,
    numeric = if (any(last != last[1])) length(last) else min(length(last), 1),
    binary = min(sum(last), sum(1 - last)),
    survival = sum(last)
  )
}

row_noun <- function(problem) {
  rows <- if (problem$of_means) "units" else "samples"
  switch(problem$family,
    numeric = if (informative_rows(problem) == 1) "value" else rows,
    binary = paste(rows, "of the rarer class"),
    survival = "events"
  )
}

# Every combination of the scores must vary by this share more than its error
# alone would make it.
least_factor_share <- 0.1

are_told_apart <- function(problem) {
  controls <- qr(cbind(1, center_columns(problem$controls)))
  v <- stats::cov(qr.resid(controls, problem$scores))
  left <- (v - (1 + least_factor_share) * problem$errors$covariance) /
    tcrossprod(apply(problem$scores, 2, stats::sd))
  min(eigen(left, TRUE, TRUE)$values) > 1e-8
}
