# The step that replaces each variable by its normal scores.

# Knots in the stored map from values to scores. With these, linear
# interpolation errs by far less than the scores' sampling error.
score_knot_count <- 33

# The normal scores of each column, and the knots that extend them to new data.
normal_scores <- function(values, runtime) {
  n <- nrow(values)
  table <- stats::qnorm(seq(1, n, by = 0.5) / (n + 1))
  places <- if (n <= score_knot_count) {
    seq_len(n)
  } else {
    even_scores <- seq(table[1], -table[1], length.out = score_knot_count)
    unique(as.integer(round(stats::pnorm(even_scores) * (n + 1))))
  }
  result <- core_rank_scores(values, table, places, runtime)
  list(
    values = with_values(values, result$values),
    knots = list(values = result$knot_values, scores = result$knot_scores)
  )
}

# While the others are ranked, a missing value stands at the median.
learn_ranks <- function(table, options, runtime) {
  if (options$transform != "rank") {
    return(table)
  }
  values <- table$values
  gaps <- gap_matrix(values)
  if (!is.null(gaps)) {
    counts <- diff(gaps@p)
    medians <- vapply(which(counts > 0), function(j) {
      stats::median(values[, j], na.rm = TRUE)
    }, numeric(1))
    medians[is.na(medians)] <- 0
    values <- with_fills(values, rep(medians, counts[counts > 0]))
  }
  scores <- normal_scores(values, runtime)
  if (!is.null(gaps)) {
    missing <- is.na(stored_values(table$values))
    scores$values <-
      with_values(values, replace(stored_values(scores$values), missing, NA))
  }
  table$values <- scores$values
  table$recipe$knots <- scores$knots
  table
}

# Sparse values stay sparse if every variable's score of 0 is 0.
apply_ranks <- function(table, recipe, runtime) {
  knots <- recipe$knots
  if (is.null(knots)) {
    return(table)
  }
  which <- match(table$variables, recipe$variables)
  score <- function(x, j) {
    if (knots$values[1, j] == knots$values[nrow(knots$values), j]) {
      return(0 * x)
    }
    stats::approx(
      knots$values[, j], knots$scores[, j], x,
      rule = 2, ties = list("ordered", mean)
    )$y
  }
  x <- table$values
  if (is_sparse(x) && all(vapply(which, score, numeric(1), x = 0) == 0)) {
    columns <- split(x@x, factor(entry_columns(x), seq_along(which)))
    x@x <- as.double(unlist(Map(score, columns, which), use.names = FALSE))
  } else {
    x <- as.matrix(x)
    for (j in seq_along(which)) x[, j] <- score(x[, j], which[j])
  }
  table$values <- x
  table
}
