# Held-out tuning, for the estimators that use it.

# Each half needs its own correlations.
min_split_samples <- 2 * min_samples

# Small problems can afford more splits, and gain most from them.
check_splits <- function(splits, p) {
  check_whole(splits %||% if (p > 1000) 1 else 5, arg = "splits")
}

describe_held_out <- function(criterion, holdout, splits) {
  data <- if (is.null(holdout)) {
    count_of(splits, "random split")
  } else {
    "the held-out data"
  }
  names <- c(h = "criterion H", loss = "the block-average loss")
  paste0("Tuned by ", names[[criterion]], " on ", data, ".")
}

# The mean of `score(train, test)` over random splits of the samples into
# halves. `prepare` turns a half into moments. With `holdout`, all the samples
# train and it tests.
held_out_losses <- function(samples, holdout, splits, prepare, score, runtime) {
  if (!is.null(holdout)) {
    return(score(prepare(samples), prepare(holdout)))
  }
  n <- nrow(samples$values)
  if (n < min_split_samples) {
    abort(
      "size", "`x` has ", count_of(n, "sample"), ", but tuning splits them ",
      "and needs at least ", min_split_samples,
      ". Fix the tuning parameter instead."
    )
  }
  halves <- replicate(splits, sample.int(n, n %/% 2), simplify = FALSE)
  losses <- lapply(halves, function(test) {
    half <- function(rows) {
      prepare(with_correlations(restandardize(samples, runtime, rows), runtime))
    }
    score(half(-test), half(test))
  })
  Reduce(`+`, losses) / splits
}

# The standardised samples of a second data set, on the variables of `input`.
read_holdout <- function(holdout, tuned, input, settings, runtime) {
  if (is.null(holdout)) {
    return(NULL)
  }
  if (!tuned) {
    abort("argument", "`holdout` is given, but there is no held-out tuning.")
  }
  fit <- list(
    labels = over_variables(1L, input), recipe = input$recipe,
    settings = settings
  )
  second <- second_input(read_later(fit, holdout, "holdout", list()), runtime)
  wanted <- used_variables(input)
  locate_variables(wanted, second$variables, "holdout")
  columns <- match(wanted, used_variables(second))
  if (anyNA(columns)) {
    abort(
      "type", "Variables that vary in `x` are constant in `holdout`: ",
      name_list(wanted[is.na(columns)]), ". Remove them from both."
    )
  }
  subset_variables(second$samples, columns)
}

# The middle of the candidates that tie for the least loss.
best_candidate <- function(losses) {
  tied <- which(losses <= min(losses) + 1e-10 * abs(min(losses)))
  tied[ceiling(length(tied) / 2)]
}

# Numbers the runs of columns that hold one and the same partition.
partition_runs <- function(partitions) {
  # Each cluster is known by its last member. match() would take far longer.
  places <- seq_len(nrow(partitions))
  canonical <- apply(partitions + 1L, 2, function(labels) {
    replace(places, labels, places)[labels]
  })
  last <- ncol(partitions)
  changed <- canonical[, -1, drop = FALSE] != canonical[, -last, drop = FALSE]
  cumsum(c(TRUE, colSums(changed) > 0))
}

# Applies `score` to the partitions, but only once to each run of equal ones.
score_partitions <- function(partitions, score) {
  runs <- partition_runs(partitions)
  score(partitions[, !duplicated(runs), drop = FALSE])[runs]
}

# The middle of the longest run; of equally long ones, the most central.
middle_of_longest_run <- function(runs) {
  lengths <- rle(runs)$lengths
  middles <- cumsum(lengths) - lengths %/% 2
  middles[order(-lengths, abs(middles - (length(runs) + 1) / 2))[1]]
}

# Of equally near candidates, the larger.
nearest <- function(candidates, target) {
  candidates[order(abs(candidates - target), -candidates)[1]]
}

# Equal covariances can come out this far apart, relative to the largest.
distance_rounding <- 1e-12

# NULL if the samples are split.
why_no_split <- function(tuned, samples, holdout) {
  if (!tuned) {
    "nothing is tuned"
  } else if (!is.null(holdout)) {
    "`holdout` takes the place of splits"
  } else if (!has_samples(samples)) {
    "a covariance matrix cannot be split"
  }
}

# Thresholds are 4% apart, and the search for a stable partition reaches 7
# steps, or about 30%, to each side.
grid_step <- 0.04
stable_reach <- 7

# Marks the row with `k` clusters, and adds one if there is none.
with_choice <- function(tuning, k) {
  if (is.null(tuning)) {
    return(NULL)
  }
  tuning <- merge(tuning, data.frame(k = k), all = TRUE)
  cbind(tuning, chosen = tuning$k == k)
}

threshold_rate <- function(moments) {
  sqrt(log(length(moments$sd)) / (moments$degrees + 1))
}

# Says so if the choice is the first or last of the candidates in `tuning`, and
# there could be others beyond it.
grid_end_note <- function(tuning, where = NULL) {
  k <- tuning$k[tuning$chosen]
  end <- c(fewest = min(tuning$k, Inf), most = max(tuning$k, 0)) == k
  if (sum(end) == 1 && k > 1) {
    paste0(
      "The choice", where, ", ", count_of(k, "cluster"), ", is the ",
      names(end)[end], " that any candidate gave. The best may lie beyond them."
    )
  }
}
