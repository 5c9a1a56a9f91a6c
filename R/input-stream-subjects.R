# What subject_samples() does, for data on disk. One pass learns each subject's
# slopes and scales, and the pass that sums the products applies them.

# Returns each unit's `fits` of regress_sums(), with the `factors` that give it
# its share of each variable's variance. Adds the pooled `sd`, and the samples'
# capped_worth(). `read(block, plan, runtime)` gives a block's `values` without
# gaps, its `design` and its `table`.
learn_subjects <- function(table, plan, read, runtime) {
  merge <- function(a, b) Map(merge_sums, a, b)
  sums <- Reduce(merge, map_blocks(
    table, sum_subjects, plan, read,
    runtime = runtime, merge = merge
  ))
  seen <- vapply(sums, function(own) own$counts[1] > 0, NA)
  fits <- lapply(sums[seen], regress_sums)
  sizes <- unlist(Map(function(fit, own) {
    (own$counts[1] - nrow(fit$explained)) * own$counts[2] / own$counts[1]
  }, fits, sums[seen]))
  shares <- subject_shares(sizes)
  for (i in seq_along(fits)) {
    counts <- sums[seen][[i]]$counts
    sd <- fits[[i]]$sd <- replace(fits[[i]]$sd, shares[i] == 0, 0)
    norms <- sd * sqrt(fits[[i]]$degrees * counts[3] / counts[2])
    fits[[i]]$factors <- ifelse(sd > 0, sqrt(shares[i]) / norms, 0)
  }
  list(
    fits = replace(vector("list", length(sums)), seen, fits),
    sd = pooled_sd(fits, shares), worth = capped_worth(sizes)
  )
}

sum_subjects <- function(block, plan, read, runtime) {
  block <- read(block, plan, runtime)
  table <- block$table
  weights <- table[["weights"]] %||% rep(1, length(table$rows))
  units <- factor(table$units[table$rows], seq_along(table$unit_names))
  lapply(split(seq_along(units), units), function(rows) {
    w <- weights[rows]
    own <- function(x) scale_rows(x[rows, , drop = FALSE], sqrt(w), runtime)
    block_sums(
      own(block$values), own(block$design[, plan$known, drop = FALSE]),
      c(length(rows), sum(w), sum(w^2))
    )
  })
}

# The block's `values` on their subjects' scales, with a `design` in which each
# subject has terms of its own, and each sample's sum of `squares`.
scaled_subjects <- function(block, plan, runtime) {
  table <- block$table
  fits <- plan$subjects$fits
  terms <- length(plan$known)
  design <- matrix(0, length(table$rows), length(fits) * terms)
  squares <- numeric(length(table$rows))
  rows <- split(seq_along(table$rows), table$units[table$rows])
  values <- list()
  for (unit in as.integer(names(rows))) {
    own <- rows[[as.character(unit)]]
    fit <- fits[[unit]]
    x <- block$values[own, , drop = FALSE]
    known <- block$design[own, plan$known, drop = FALSE]
    design[own, (unit - 1) * terms + plan$known] <- known
    linear <- list(
      center = fit$slopes[1, ], scale = fit$sd * sqrt(plan$held_degrees),
      adjustment = list(means = 0, slopes = fit$slopes[-1, , drop = FALSE])
    )
    squares[own] <- sample_squares(
      standardize_block(x, if (terms > 1) known[, -1, drop = FALSE], linear),
      runtime
    )
    values <- c(values, list(scale_columns(x, fit$factors)))
  }
  back <- order(unlist(rows, use.names = FALSE))
  values <- join_blocks(values)[back, , drop = FALSE]
  list(values = values, design = design, squares = squares)
}
