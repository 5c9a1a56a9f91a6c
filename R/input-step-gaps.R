# The step that checks the values, and stops at missing ones or drops their
# samples. Those that remain stay NA until the samples are standardised.

# Beyond this, sums over the samples overflow.
largest_value <- 1e300

# Adds the `facts` of core_scan_columns(), with the number `n` of samples. The
# `gaps` of each variable are counted before samples are `dropped` for them.
# They count only in the variables that are `needed`, by default the `wanted`.
screen_block <- function(table, na, runtime) {
  facts <- core_scan_columns(table$values, runtime)
  infinite <- facts$lowest < -largest_value | facts$highest > largest_value
  if (any(infinite)) {
    abort(
      "infinite", "`", table$arg, "` has infinite values in ",
      count_of(sum(infinite), column_noun(table)), ": ",
      name_columns(table, infinite), ". If they come from `log(0)`, use ",
      "`log1p()`; otherwise set them to NA."
    )
  }
  gaps <- facts$missing * is_among(table, table$needed %||% table$wanted)
  before <- length(table$rows)
  if (na == "omit" && any(gaps > 0)) {
    incomplete <- gap_matrix(table$values[, gaps > 0, drop = FALSE])@i + 1L
    table <- take_samples(table, -unique(incomplete))
    facts <- core_scan_columns(table$values, runtime)
  }
  n <- length(table$rows)
  table$facts <- c(facts, list(gaps = gaps, n = n, dropped = before - n))
  table
}

# The facts of two sets of samples together.
merge_facts <- function(a, b) {
  ways <- list(lowest = pmin, highest = pmax, whole_numbers = `&`)
  Map(function(x, y, name) (ways[[name]] %||% `+`)(x, y), a, b, names(a))
}

# A spread of a few units in the last place is rounding, as in 0.1 + 0.2.
has_spread <- function(facts) {
  size <- pmax(abs(facts$lowest), abs(facts$highest))
  facts$highest - facts$lowest > 4 * .Machine$double.eps * size
}

# The table has been screened already. Adds which variables vary.
learn_gaps <- function(table, options, runtime) {
  check_sample_count(table$facts$n + table$facts$dropped, table$arg)
  if (is.null(table$shape)) caution_symmetric(table, options)
  report_gaps(table, options$na)
  check_sample_count(table$facts$n, table$arg)
  table$varies <- has_spread(table$facts)
  if (isTRUE(options$robust)) table$orders <- distinct_orders(table)
  table$recipe$na <- options$na
  table
}

caution_symmetric <- function(table, options) {
  if (!is_square_symmetric(table$values)) {
    return(invisible())
  }
  if (!is.null(options[["cohorts"]])) {
    abort(
      "type", "`", table$arg, "` is square and symmetric. If `x` holds ",
      "correlations or covariances, pass `Map(as_covariance, x, n)`, with the ",
      "number of samples behind each."
    )
  }
  warn(
    "`", table$arg, "` is square and symmetric, but is being read as ",
    "samples by variables. If it holds covariances or correlations, pass ",
    "`as_covariance(", table$arg, ", n)`."
  )
}

# With more samples than this, even tied values have too many orders to matter.
most_tied_samples <- 50

# The log of the number of distinct orders of each variable's values, by name.
# With few, as for low counts in a small study, variables coincide by chance.
distinct_orders <- function(table) {
  n <- nrow(table$values)
  if (n <= most_tied_samples) {
    x <- fill_gaps(as.matrix(table$values))
    x[] <- x[order(col(x), x)]
    starts <- which(rbind(TRUE, diff(x) != 0))
    ties <- lfactorial(diff(c(starts, length(x) + 1)))
    orders <- lfactorial(n) - c(rowsum(ties, (starts - 1) %/% n))
    stats::setNames(orders, table$variables)
  }
}

apply_gaps <- function(table, recipe, runtime) {
  table <- screen_block(table, recipe$na, runtime)
  if (recipe$na %in% c("fail", "omit")) report_gaps(table, recipe$na)
  table
}

report_gaps <- function(table, na) {
  facts <- table$facts
  if (!any(facts$gaps > 0)) {
    return(invisible())
  }
  where <- paste0(
    count_of(sum(facts$gaps), "missing value"), " in ",
    count_of(sum(facts$gaps > 0), column_noun(table)), " (",
    name_columns(table, facts$gaps > 0), ")"
  )
  # Ticked boxes have one value, and counts start at 1.
  gappy <- facts$gaps > 0 & facts$missing < facts$n
  hint <- if (any(gappy & !has_spread(facts)) ||
    min(facts$lowest) == 1 && looks_like_counts(facts)) {
    " If a blank means \"no\" or \"none\", replace it with 0."
  }
  switch(na,
    fail = abort(
      "missing", "`", table$arg, "` has ", where, ". Use `na = \"omit\"` to ",
      "drop those samples, or `na = \"impute\"` to fill them in.",
      if (is.null(table$shape)) " `na = \"pairwise\"` uses all that is known.",
      hint
    ),
    omit = inform(
      "Dropping ", big_number(facts$dropped), " of ",
      count_of(facts$n + facts$dropped, "sample"), " for ", where, ".", hint
    ),
    impute = inform("Imputing ", where, ".", hint),
    pairwise = inform("Keeping all samples, and skipping ", where, ".", hint)
  )
}

# A sparse matrix with a 1 for each missing value, or NULL if there is none.
gap_matrix <- function(values) {
  if (anyNA(stored_values(values))) {
    matrix_values(Matrix::drop0(is.na(values)), "x")
  }
}

# `fills` follow the gaps column by column.
with_fills <- function(values, fills) {
  stored <- stored_values(values)
  with_values(values, replace(stored, is.na(stored), fills))
}

# Puts into each gap what the variable's known values and the `design` predict
# there, so that it leaves no residual. Without a design that is their mean.
fill_gaps <- function(values, gaps = gap_matrix(values), design = NULL,
                      weights = NULL) {
  if (is.null(gaps)) {
    return(values)
  }
  columns <- entry_columns(gaps)
  weights <- weights %||% rep(1, nrow(gaps))
  total <- function(x) as.vector(Matrix::crossprod(x, weights))
  means <-
    total(with_fills(values, 0)) / pmax(sum(weights) - total(gaps), 1e-30)
  fills <- means[columns]
  if (length(design) > 0) {
    roots <- sqrt(weights)
    basis <- design_basis(design, roots)
    known <-
      as.matrix(Matrix::crossprod(basis * roots, with_fills(values, fills)))
    known[1, ] <- 0
    # The ridge settles a unit that has no value at all.
    ridge <- diag(1 + 1e-9, ncol(basis))
    for (places in split(seq_along(columns), columns)) {
      rows <- gaps@i[places] + 1L
      lost <- basis[rows, , drop = FALSE]
      slopes <- solve(ridge - crossprod(lost), known[, columns[places[1]]])
      fills[places] <- fills[places] + lost %*% slopes / roots[rows]
    }
  }
  with_fills(values, fills)
}

is_square_symmetric <- function(values) {
  if (nrow(values) != ncol(values) || ncol(values) < 2) {
    return(FALSE)
  }
  if (is_on_disk(values)) {
    return(FALSE)
  }
  if (is.matrix(values)) values[is.na(values)] <- 0
  same <- function(a, b) isTRUE(max(abs(a - b)) <= 1e-8 * max(abs(a)))
  flip <- if (is_sparse(values)) Matrix::t else t
  same(values[1, ], values[, 1]) && same(values, flip(values))
}

# Whether three quarters of the variables end at about one number, as ratings
# and sliders of up to 100 do.
share_a_top <- function(facts) {
  top <- stats::median(facts$highest)
  top <= 100 && mean(abs(facts$highest - top) <= top / 12) >= 0.75
}

looks_like_counts <- function(facts) {
  facts$whole_numbers && all(facts$lowest >= 0) &&
    any(facts$highest > most_rating) && !share_a_top(facts)
}
