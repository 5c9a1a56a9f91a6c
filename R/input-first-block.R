# The block that the steps learn from. For data on disk that are too large to
# read whole, a pass gathers the facts of all samples and holds a part of them.

# The part has about so many values. Data of up to five times as many are read
# whole.
held_values <- 2e6
least_held_samples <- 100

# The part comes in runs of so many neighbours, which show whether samples
# drift.
held_run <- 50

# The table's samples, screened: all of them, unless it is `partial`.
first_block <- function(table, options, runtime) {
  rows <- if (isTRUE(options$streams)) held_rows(table)
  if (!is.null(rows)) {
    count <- if (is.numeric(options$features)) options$features
    count <- count %||% length(table$wanted %||% table$variables)
    check_covariance_memory(count, 1.2 + future_workers())
    held <- Reduce(merge_held, map_blocks(
      table, hold_part, rows, options$na,
      runtime = runtime, merge = merge_held
    ))
    part <- replace(table, "values", list(NULL))
    part <- take_samples(part, match(held$rows, table$rows))
    part$values <- join_blocks(held$values)
    part$facts <- held$facts
    part$covariate_levels <- column_levels(table$covariates)
    gaps <- gap_matrix(part$values)
    if (is.null(gaps) || !suppressMessages(needs_pairs(gaps, options$na))) {
      return(c(part, list(partial = TRUE, whole = table)))
    }
  }
  table <- load_table(table)
  check_memory(
    stored_count(table$values), paste0("Reading `", table$arg, "`"),
    "Use fewer variables or samples."
  )
  c(screen_block(table, options$na, runtime), partial = FALSE)
}

# NULL if the table is better read whole, as where it is smaller than its
# correlations.
held_rows <- function(table) {
  values <- table$values
  n <- nrow(values)
  if (!is_on_disk(values) || n <= max(ncol(values), least_held_samples)) {
    return(NULL)
  }
  first <- utils::head(sample_blocks(values)[[1]], least_held_samples)
  each <- stored_count(read_block(values, first, table$arg)) / length(first)
  held <- min(held_values, memory_limit() / 500)
  if (n * each <= 5 * held) {
    return(NULL)
  }
  runs <- max(held / each, least_held_samples) %/% held_run
  starts <- spread_places(n - held_run + 1, runs)
  table$rows[outer(seq_len(held_run) - 1, starts, `+`)]
}

hold_part <- function(table, rows, na, runtime) {
  table <- screen_block(table, na, runtime)
  held <- take_samples(table, table$rows %in% rows)
  list(
    values = if (length(held$rows) > 0) list(held$values), rows = held$rows,
    facts = held$facts
  )
}

merge_held <- function(a, b) {
  list(
    values = c(a$values, b$values), rows = c(a$rows, b$rows),
    facts = merge_facts(a$facts, b$facts)
  )
}
