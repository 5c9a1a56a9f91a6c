# What pecok() and corrected_spectral() share: the matrix W = S - Gamma, and the
# choice of the number of clusters.

# The paper's grid ends here.
max_default_k <- 40

# The p x p matrices that each holds at once. PECOK needs three if it is
# certified, and nine if not. Tuning takes one more.
corrected_matrices <- c(pecok = 6, corrected_spectral = 2)

# Reads the data and chooses `k`. `partitions(w, k, runtime)` gives a column of
# labels for each `k`. The result holds the `input`, its `moments`, `w`,
# `gamma`, the chosen `labels`, and the `details` of the fit so far.
corrected_problem <- function(
  x, k, about, settings, holdout, partitions,
  estimator, runtime
) {
  input <- estimator_input(x, settings, runtime, "x", about)
  p <- sum(input$used)
  settings["k"] <- list(check_k(k, p, paste("only", p, "variables vary")))
  settings$splits <- check_splits(settings$splits, p)
  tuned <- length(k) != 1
  check_memory(
    (corrected_matrices[[estimator]] + tuned) * p^2 + 3 * input_doubles(input),
    paste0("`", estimator, "()` on ", count_of(p, "variable")),
    "`covclust()` needs no p x p matrix."
  )
  asked <- settings$criterion
  settings$criterion <- first_criterion(asked, input$samples, holdout)
  held_out <- tuned && settings$criterion != "penalty"
  holdout <- read_holdout(holdout, held_out, input, settings, runtime)
  warn_unused_tuning(tuned, input$samples, holdout, settings, parent.frame())

  prepare <- block_preparer(input, FALSE, runtime)
  candidates <- settings[["k"]] %||% seq_len(min(max_default_k, (p + 1) %/% 2))
  problem <- list(input = input, moments = prepare(input$samples))
  alone <- if (isTRUE(settings$singletons) && settings$gamma != "none") {
    which(is_singleton(problem$moments, runtime))
  }
  runtime$stage("Estimating the noise")
  problem <- c(
    problem, corrected_covariance(problem$moments, settings, alone, runtime),
    list(settings = settings, alone = alone, holdout = holdout)
  )
  labels_at <- function(k) partitions(problem$w, k, runtime)
  finest <- as.vector(labels_at(max(candidates)))
  runtime$stage("Testing the model")
  fits <- fits_block_model(input, finest, FALSE, runtime)
  automatic <- all(asked == "auto", tuned, is.null(holdout))
  choice <- if (automatic && !fits) tune_by_search(input, candidates, runtime)
  choice <- choice %||% if (held_out) {
    tune_by_loss(problem, candidates, prepare, partitions, runtime)
  } else if (tuned) {
    tune_by_penalty(problem, labels_at(candidates), settings, runtime)
  }
  labels <- choice$labels %||% if (tuned) labels_at(choice[["k"]]) else finest
  if (asked == "auto") settings$criterion <- asked
  choice[c("k", "labels")] <- NULL
  details <- c(list(settings = settings), choice)
  if (!fits) details$notes <- misfit_note
  c(problem, list(labels = as.vector(labels), details = details))
}

# The three ways to tune give a `k` or its `labels`, and details for the fit.
tune_by_loss <- function(problem, candidates, prepare, partitions, runtime) {
  runtime$stage("Choosing the number of clusters")
  settings <- problem$settings
  score <- function(train, test) {
    w <- corrected_covariance(train, settings, problem$alone, runtime)$w
    labels <- partitions(w, candidates, runtime)
    if (settings$criterion == "loss") {
      return(core_block_losses(train, test, labels, runtime))
    }
    core_criterion_h(
      core_cod_distances(train, TRUE, runtime),
      core_cod_mismatches(train, test, TRUE, runtime), labels, runtime
    )
  }
  losses <- held_out_losses(
    problem$input$samples, problem$holdout, settings$splits, prepare, score,
    runtime
  )
  slack <- if (settings$criterion == "loss") chance_loss(problem) else 0
  tuning <- k_table(candidates, losses, slack)
  if (length(problem$alone) > 0) {
    tuning <- with_room_for(problem$alone, tuning, function(k) {
      partitions(problem$w, k, runtime)
    })
  }
  list(
    k = candidates[tuning$chosen], tuning = tuning,
    chosen_by =
      describe_held_out(settings$criterion, problem$holdout, settings$splits)
  )
}

# A covariance matrix has no samples to hold out.
first_criterion <- function(asked, samples, holdout) {
  if (!has_samples(samples) && is.null(holdout)) {
    return("penalty")
  }
  if (asked == "auto") "loss" else asked
}

# Where the model does not fit, its losses keep falling as clusters are added.
# An automatic choice then goes to the search of covclust().
tune_by_search <- function(input, candidates, runtime) {
  found <- searched_k(input, max(candidates), runtime)
  if (!is.null(found)) {
    k <- nearest(candidates, found$k)
    list(k = k, tuning = with_choice(found$tuning, k), chosen_by = paste(
      "The model does not fit, so the number of clusters is that of",
      "`covclust(signed = FALSE)`."
    ))
  }
}

warn_unused_tuning <- function(tuned, samples, holdout, settings, frame) {
  why <- why_no_split(tuned, samples, holdout)
  if (tuned && settings$criterion == "penalty") {
    why <- why %||% "the trace penalty is used"
    if (!any(startsWith(c("auto", "penalty"), frame$criterion[1]))) {
      warn_unused("criterion", why, frame)
    }
  }
  warn_unused(c(if (!tuned) c("criterion", "kappa"), "splits"), why, frame)
}

corrected_covariance <- function(moments, settings, alone, runtime) {
  w <- core_covariance(moments, runtime)
  gamma <- if (settings$gamma == "none") {
    0 * moments$sd
  } else {
    core_estimate_noise(w, settings$gamma == "exact", runtime)
  }
  gamma[alone] <- 0
  diagonal <- diagonal_places(nrow(w))
  w[diagonal] <- w[diagonal] - gamma
  list(w = w, gamma = gamma)
}

# A variable is alone if its nearest scaled COD distance passes this many times
# sqrt(log(p) / n), as section 8.3 of the paper suggests. If that is so of more
# than this share, the model itself is wrong, and none is singled out.
singleton_distance <- 2
most_singletons <- 0.25

# The correction takes what sets such a variable apart for noise, and so would
# hide it in some cluster.
is_singleton <- function(moments, runtime) {
  tree <-
    build_tree(core_cod_distances(moments, TRUE, runtime), "single", runtime)
  nearest <-
    tree$height[row(tree$merge)[match(-seq_along(moments$sd), tree$merge)]]
  alone <- nearest > singleton_distance * threshold_rate(moments)
  alone & mean(alone) <= most_singletons
}

# One variable adds too little to the loss for that to decide on it. So the
# choice moves up to the first number, if one is near, at which all singletons
# stand `alone`.
with_room_for <- function(alone, tuning, partitions) {
  first <- which(tuning$chosen)
  rows <- seq(first, min(first + length(alone), nrow(tuning)))
  apart <- apply(partitions(tuning$k[rows]), 2, function(labels) {
    all(tabulate(labels)[labels[alone]] == 1)
  })
  tuning$chosen <- seq_len(nrow(tuning)) == rows[which.max(apart)]
  tuning
}

# Chooses the fewest clusters whose loss is within `slack` of the least.
k_table <- function(k, losses, slack = 0) {
  chosen <- which.max(losses <= min(losses) + slack)
  data.frame(k = k, loss = losses, chosen = seq_along(k) == chosen)
}

# Splitting one variable from its cluster refits 2 p covariances, each with a
# sampling variance of about gamma S_cc / (n / 2). So much loss can go by
# chance.
chance_loss <- function(problem) {
  variances <- problem$moments$sd^2
  noise <- if (any(problem$gamma > 0)) pmax(problem$gamma, 0) else variances
  4 * mean(noise) * sum(variances) / problem$moments$degrees
}

tune_by_penalty <- function(problem, partitions, settings, runtime) {
  unit <- problem$moments$unit^2
  penalty <- if (is.null(settings$kappa)) {
    default_penalty(problem, settings, runtime)
  } else {
    settings$kappa / unit
  }
  k <- cluster_counts(partitions)
  objectives <- apply(partitions, 2, function(labels) {
    sums <- rowsum(problem$w, labels)[cbind(labels, seq_along(labels))]
    sum(sums / tabulate(labels)[labels])
  })
  tuning <- k_table(k, unit * (penalty * k - objectives))
  list(
    labels = partitions[, tuning$chosen], kappa = penalty * unit,
    tuning = tuning,
    chosen_by = paste0(
      "Tuned by the trace penalty ", signif(penalty * unit, 3), "."
    )
  )
}

# The largest eigenvalue that the noise alone gives W, by the Marchenko-Pastur
# law, if all variables were as noisy as the noisiest tenth.
default_penalty <- function(problem, settings, runtime) {
  moments <- problem$moments
  uncorrected <- settings$gamma == "none"
  gamma <- if (uncorrected) {
    core_estimate_noise(problem$w, FALSE, runtime)
  } else {
    problem$gamma
  }
  noise <- max(stats::quantile(gamma, 0.9, names = FALSE), 1e-8)
  ratio <- length(gamma) / moments$degrees
  noise * (uncorrected + 2 * sqrt(ratio) + ratio)
}

corrected_settings <- function(gamma, criterion, kappa, splits) {
  gamma <- check_choice(gamma, c("fast", "exact", "none"))
  criterion <- check_choice(criterion, c("auto", "loss", "penalty", "h"))
  if (!is.null(kappa)) {
    kappa <- check_number(kappa, 0)
    criterion <- "penalty"
  }
  list(gamma = gamma, criterion = criterion, kappa = kappa, splits = splits)
}
